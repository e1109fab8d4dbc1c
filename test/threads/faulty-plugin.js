export default {
  postProcessors: {
    throws: () => {
      throw new Error('no good');
    },
    exits: () => process.exit(3),
  },
};
