const UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB']

export function formatSize(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.max(0, Math.floor(Math.log10(bytes / 0.9995) / 3)))
  return `${power === 0 ? Math.round(bytes) : Number((bytes / 1000 ** power).toPrecision(3))} ${UNITS[power]}`
}

export function formatTime(time: number): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })
}

export function count(amount: number, one: string, many = `${one}s`): string {
  return `${amount.toLocaleString()} ${amount === 1 ? one : many}`
}

/** Shows control characters, and those that turn the direction of writing, by their numbers. */
export function visible(text: string): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, escaped)
}

export function shortId(id: string): string {
  return id.length > 18 ? `${id.slice(0, 8)}…${id.slice(-6)}` : id
}

/** A sentence of the daemon's, with the addresses in it shortened. */
export function brief(sentence: string): string {
  return sentence.replace(/\/orbitdb\/(\w+)/g, (_, hash) => shortId(hash))
}

export function childPath(directory: string, name: string): string {
  return `${directory.replace(/\/$/, '')}/${name}`
}

/** A name that is not UTF-8 arrives with U+FFFD in it, and sent back it would name something else. */
export function isExact(path: string): boolean {
  return !path.includes('\ufffd')
}
