/** A label for a `Content-Type` or, UTF-32 excepted, for `TextDecoder`. */
export type Charset = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32' | 'windows-1252'

/** What is known of a sample beside its bytes. */
export interface GuessOptions {
  /** The text goes on after the sample, which may therefore end inside a character. */
  readonly partial?: boolean | undefined
}

/** By the names that jschardet gives them. Among more, it takes short Western texts for other scripts. */
const CANDIDATES: Readonly<Record<string, Charset>> = {
  'utf-8': 'utf-8',
  'utf-16-le': 'utf-16le',
  'utf-16-be': 'utf-16be',
  'Windows-1252': 'windows-1252',
}

const MARKS: readonly (readonly [Charset, ...number[]])[] = [
  ['utf-8', 0xef, 0xbb, 0xbf],
  ['utf-32', 0xff, 0xfe, 0, 0],
  ['utf-32', 0, 0, 0xfe, 0xff],
  ['utf-16le', 0xff, 0xfe],
  ['utf-16be', 0xfe, 0xff],
]

/** The encoding that a byte order mark at the start of `bytes` declares. */
export function charsetOfMark(bytes: Uint8Array): Charset | undefined {
  return MARKS.find(([, ...mark]) => mark.every((byte, at) => bytes[at] === byte))?.[0]
}

function isUtf8(sample: Uint8Array, partial: boolean): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(sample, { stream: partial })
    return true
  } catch {
    return false
  }
}

/** The likeliest encoding of `sample`, or undefined if it is binary data. */
export async function guessCharset(
  sample: Uint8Array,
  { partial = false }: GuessOptions = {},
): Promise<Charset | undefined> {
  // In UTF-16 every other byte of ASCII is zero. jschardet goes by letters, and gets a table of numbers wrong.
  const zeros: [even: number, odd: number] = [0, 0]
  for (let at = sample.indexOf(0); at >= 0; at = sample.indexOf(0, at + 1)) zeros[(at % 2) as 0 | 1]++
  const most = Math.max(...zeros)
  const oneSided = Math.min(...zeros) * 8 <= most
  if (most * 8 > sample.length) return oneSided ? (zeros[0] < most ? 'utf-16le' : 'utf-16be') : undefined
  // Most files end here, and are spared the loading of a statistical model.
  if (isUtf8(sample, partial)) return 'utf-8'
  const { detect } = await import('jschardet')
  const { encoding } = detect(oneSided ? sample : sample.filter(Boolean), { detectEncodings: Object.keys(CANDIDATES) })
  // It also says "not text" of a log with colour codes, and of a table that starts like a bitmap, with "BMI".
  return encoding === null ? (most === 0 ? 'windows-1252' : undefined) : CANDIDATES[encoding]
}
