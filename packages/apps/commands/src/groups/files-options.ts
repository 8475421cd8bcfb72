/** Kubo's client sends it with every `files` command. */
export const FLUSH = {
  flush: { type: 'boolean', alias: 'f', default: true, help: 'Every change is committed, with or without this' },
} as const
