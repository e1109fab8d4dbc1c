import type { CompilationEvent } from './types.js';

const KNOWN = ['status', 'improvement', 'deleted'];

/** The events of one connection, up to where it ends or breaks. Kinds that a later server may add are passed over. */
export async function* readEvents(response: Response): AsyncGenerator<CompilationEvent> {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  if (!reader) return;
  const read = async (): Promise<string | undefined> => (await reader.read().catch(() => undefined))?.value;
  try {
    let rest = '';
    for (let text = await read(); text !== undefined; text = await read()) {
      const blocks = (rest + text).split('\n\n');
      rest = blocks.pop() ?? '';
      for (const block of blocks) {
        const type = /^event: (.*)$/m.exec(block)?.[1] ?? '';
        const data = /^data: (.*)$/m.exec(block)?.[1];
        if (data && KNOWN.includes(type)) yield { type, data: JSON.parse(data) } as CompilationEvent;
      }
    }
  } finally {
    // It rejects when the connection has broken, which is no news here.
    await reader.cancel().catch(() => {});
  }
}
