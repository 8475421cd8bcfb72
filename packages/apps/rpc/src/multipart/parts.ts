import type { Lender } from '@hashloom/interface'
import { HashloomError } from '@hashloom/interface'

// Not a library's parser. With busboy, `add` over RPC takes a third more CPU time, for one large file and for many
// small ones. multipasta is as fast as this, but turns a file name that is not UTF-8 into U+FFFD. Both refuse bodies that
// Kubo takes, such as one with bare line feeds. A test holds this equal to busboy on random forms.

/** Room for a path at the design's limits would be megabytes; no client sends one over a few kilobytes. */
const MAX_HEADER_BYTES = 256 * 1024
const [TAB, LF, CR, SPACE, DASH] = [9, 10, 13, 32, 45]

export interface Part {
  /** By lower-case name, with each byte of a value as one character. */
  readonly headers: ReadonlyMap<string, string>
  /** Ends only at a boundary, so a body that was cut short is an error. What is not read is skipped. */
  readonly body: AsyncIterable<Uint8Array> & Lender
}

export function malformed(problem: string): HashloomError {
  return new HashloomError('ERR_INVALID', `malformed multipart body: ${problem}`)
}

/** The parts of a MIME multipart body (RFC 2046). The source may reuse a chunk once the next is asked for. */
export async function* readParts(source: AsyncIterable<Uint8Array>, boundary: string): AsyncIterable<Part> {
  const scanner = new Scanner(source[Symbol.asyncIterator](), boundary)
  await scanner.skipPreamble()
  while (await scanner.startPart()) {
    const headers = await scanner.headers()
    let state: 'open' | 'read' | 'skipped' = 'open'
    async function* lendPieces(): AsyncIterable<Uint8Array> {
      while (state === 'open') {
        const bytes = await scanner.content()
        if (bytes === undefined) state = 'read'
        else yield bytes
      }
      if (state === 'skipped') throw new HashloomError('ERR_CLOSED', 'a file was read after the one that follows it')
    }
    async function* copies(): AsyncGenerator<Uint8Array> {
      for await (const piece of lendPieces()) yield Buffer.from(piece)
    }
    yield { headers, body: { [Symbol.asyncIterator]: copies, lendPieces } }
    if (state !== 'open') continue
    state = 'skipped'
    while ((await scanner.content()) !== undefined);
  }
}

class Scanner {
  readonly #source: AsyncIterator<Uint8Array>
  readonly #boundary: string
  /** As the first boundary line ends. Go takes a bare LF, so scripts written against Kubo may send one. */
  #newline = '\n'
  #delimiter: Buffer
  #buffer: Buffer = Buffer.from('\n')
  /** The newline that ends the headers is left in the buffer, since an empty part may share it with its boundary. */
  #skip = 1
  #started = false

  constructor(source: AsyncIterator<Uint8Array>, boundary: string) {
    this.#source = source
    this.#boundary = boundary
    this.#delimiter = Buffer.from(`\n--${boundary}`, 'latin1')
  }

  async skipPreamble(): Promise<void> {
    let size = 0
    for (let bytes = await this.content(); bytes !== undefined; bytes = await this.content()) {
      size += bytes.length
      if (size > MAX_HEADER_BYTES) throw malformed(`it does not start with the boundary "${this.#boundary}"`)
    }
  }

  /** Reads the rest of a boundary line. False if it is the closing one. */
  async startPart(): Promise<boolean> {
    if (this.#buffer[0] === DASH) return false
    const rest = await this.#until('\n')
    if (!/^[ \t]*\r?$/.test(rest)) throw malformed('a boundary is followed by other text')
    if (!this.#started) {
      this.#started = true
      this.#newline = rest.endsWith('\r') ? '\r\n' : '\n'
      this.#delimiter = Buffer.from(`${this.#newline}--${this.#boundary}`, 'latin1')
    }
    this.#take(1)
    return true
  }

  async headers(): Promise<Map<string, string>> {
    const headers = new Map<string, string>()
    let name: string | undefined
    let size = 0
    for (let line = await this.#until(this.#newline); line !== ''; line = await this.#until(this.#newline)) {
      this.#take(this.#newline.length)
      size += line.length
      if (size > MAX_HEADER_BYTES) throw malformed(`the headers of a part are over ${MAX_HEADER_BYTES} bytes`)
      if (name !== undefined && /^[ \t]/.test(line)) {
        headers.set(name, `${headers.get(name)} ${line.trimStart()}`)
        continue
      }
      name = /^([\w!#$%&'*+.^`|~-]+):/.exec(line)?.[1]?.toLowerCase()
      if (name === undefined) throw malformed(`${JSON.stringify(line.slice(0, 40))} is not a header`)
      if (headers.has(name) && name.startsWith('content-')) throw malformed(`a part has two ${name} headers`)
      headers.set(name, line.slice(name.length + 1).replace(/^[ \t]+/, ''))
    }
    this.#skip = this.#newline.length
    return headers
  }

  /** The next bytes of the current part, or undefined once its boundary has been passed. */
  async content(): Promise<Uint8Array | undefined> {
    for (;;) {
      const { end, atBoundary } = this.#scan()
      if (end === 0 && atBoundary) {
        this.#take(this.#delimiter.length)
        return undefined
      }
      if (end === 0) await this.#more()
      const skipped = Math.min(this.#skip, end)
      this.#skip -= skipped
      const bytes = this.#take(end).subarray(skipped)
      if (bytes.length > 0) return bytes
    }
  }

  /** How much of the buffer is surely content. */
  #scan(): { end: number; atBoundary: boolean } {
    const buffer = this.#buffer
    const delimiter = this.#delimiter
    for (let at = buffer.indexOf(delimiter); at !== -1; at = buffer.indexOf(delimiter, at + 1)) {
      const next = buffer[at + delimiter.length]
      const last = next === DASH ? buffer[at + delimiter.length + 1] : next
      if (last === undefined) return { end: at, atBoundary: false }
      if (next === DASH ? last === DASH : [CR, LF, SPACE, TAB].includes(last)) return { end: at, atBoundary: true }
    }
    // Only a tail that could begin the delimiter is held back, so that chunks are hardly ever joined.
    let at = buffer.indexOf(delimiter[0]!, Math.max(0, buffer.length - delimiter.length + 1))
    while (at !== -1 && buffer.compare(delimiter, 0, buffer.length - at, at) !== 0) {
      at = buffer.indexOf(delimiter[0]!, at + 1)
    }
    return { end: at === -1 ? buffer.length : at, atBoundary: false }
  }

  /** The text before `mark`, which stays in the buffer. */
  async #until(mark: string): Promise<string> {
    for (let from = 0; ; await this.#more()) {
      const at = this.#buffer.indexOf(mark, from, 'latin1')
      if (at !== -1) return this.#take(at).toString('latin1')
      if (this.#buffer.length > MAX_HEADER_BYTES) throw malformed(`a header is over ${MAX_HEADER_BYTES} bytes`)
      from = Math.max(0, this.#buffer.length - mark.length)
    }
  }

  #take(length: number): Buffer {
    const taken = this.#buffer.subarray(0, length)
    this.#buffer = this.#buffer.subarray(length)
    return taken
  }

  async #more(): Promise<void> {
    const rest = Buffer.from(this.#buffer)
    const { done, value } = await this.#source.next()
    if (done) {
      throw malformed(this.#started ? 'it ends before its closing boundary' : `it has no boundary "${this.#boundary}"`)
    }
    const chunk = Buffer.from(value.buffer, value.byteOffset, value.length)
    this.#buffer = rest.length === 0 ? chunk : Buffer.concat([rest, chunk])
  }
}
