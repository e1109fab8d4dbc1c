/** The flags that are not options of the compiler. */
export interface CompileFlags {
  named?: string;
  qudits?: string;
  options?: string;
  language?: string;
  json?: boolean;
  output?: string;
  diagram?: string;
  name?: string;
  quiet?: boolean;
  checkpoint?: string;
  plugin?: string[];
  server?: string;
  apiKey?: string;
}

/** What the flags for options were given, by the options' names. */
export interface OptionFlags {
  options: Record<string, string | boolean>;
  gateset: Record<string, string | boolean>;
}
