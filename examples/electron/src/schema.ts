import { v } from 'varistore/core';

export const schema = {
  Appearance: {
    theme: v.enum(['system', 'light', 'dark'], {
      default: 'system',
      labels: { system: 'As the system', light: 'Light', dark: 'Dark' },
      description: 'The colours of every window',
    }),
  },
  Text: {
    typeface: v.enum(['serif', 'sans-serif', 'monospace'], {
      default: 'serif',
      labels: { serif: 'Serif', 'sans-serif': 'Sans serif', monospace: 'Monospace' },
      description: 'The shape of letters',
    }),
    size: v.integer({ default: 16, min: 12, max: 28, description: 'The height of letters, in pixels' }),
    justify: v.boolean({ default: false, description: 'Line up both edges of a paragraph' }),
  },
  Library: {
    owner: v.string({ default: 'reader', min: 1, max: 40, description: 'The name that you are greeted by' }),
    shelves: v.list(v.string({ min: 1 }), { default: ['To read'], description: 'Listed under the greeting' }),
    shareStatistics: v.boolean({ default: true, description: 'Send reading times to the library' }),
    // A secret stays in the main process, so the preferences have no row for it.
    token: v.string({ secret: true, description: 'Signs you in to the library' }),
  },
  Plugins: {
    timer: v.boolean({ default: false, title: 'Reading timer', description: 'Tell how long a page takes to read' }),
  },
};
