import { escapeControls, outputOf, type Progress, type Terminal } from '@hashloom/commands/internal'
import { HashloomError, hasCode } from '@hashloom/interface'
import { ProgressBar } from './progress.ts'

const BATCH = 64 * 1024

/** Standard output and error. Text is gathered until the event loop comes round, since a write for each line is slow. */
export class ProcessTerminal implements Terminal {
  json = false
  readonly #onFailure: (error: Error) => void
  #text = ''
  #scheduled = false
  #written: Promise<void> = Promise.resolve()
  #failure: Error | undefined
  #bar: ProgressBar | undefined

  /** `onFailure` hears that output can no longer be written. */
  constructor(onFailure: (error: Error) => void) {
    this.#onFailure = onFailure
    // The callback of each write gets the same error.
    process.stdout.on('error', () => {})
  }

  get interactive(): boolean {
    return process.stderr.isTTY === true && process.env.TERM !== 'dumb'
  }

  get outputIsTerminal(): boolean {
    return process.stdout.isTTY === true
  }

  async write(data: string | Uint8Array): Promise<void> {
    if (this.#failure) throw this.#failure
    if (typeof data !== 'string') {
      this.#sendText()
      this.#send(data)
      return this.flush()
    }
    this.#text += this.outputIsTerminal ? escapeControls(data) : data
    if (this.#text.length >= BATCH) return this.flush()
    if (this.#scheduled) return
    this.#scheduled = true
    setImmediate(() => {
      this.#scheduled = false
      this.#sendText()
    })
  }

  async flush(): Promise<void> {
    this.#sendText()
    await this.#written
    if (this.#failure) throw this.#failure
  }

  warn(text: string): void {
    this.#sendText()
    this.#bar?.clear()
    // With standard error gone there is nowhere to say so.
    if (process.stderr.listenerCount('error') === 0) process.stderr.on('error', () => {})
    process.stderr.write(escapeControls(text))
  }

  progress({ total, unit }: { readonly total?: number | undefined; readonly unit?: string } = {}): Progress {
    this.endProgress()
    if (!this.interactive) return { update() {}, end() {} }
    this.#bar = new ProgressBar(process.stderr, total, unit)
    return this.#bar
  }

  endProgress(): void {
    this.#bar?.end()
  }

  #sendText(): void {
    if (this.#text !== '') this.#send(outputOf(this.#text))
    this.#text = ''
  }

  #send(data: string | Uint8Array): void {
    if (this.#failure) return
    if (this.outputIsTerminal) this.#bar?.clear()
    this.#written = new Promise((resolve) => {
      const done = (error?: unknown): void => {
        if (error) this.#fail(error as Error)
        resolve()
      }
      try {
        process.stdout.write(data, done)
      } catch (error) {
        done(error)
      }
    })
  }

  #fail(error: Error): void {
    const closed = hasCode(error, 'EPIPE') || hasCode(error, 'ECONNRESET')
    this.#failure ??= new HashloomError(
      closed ? 'ERR_PIPE_CLOSED' : 'ERR_OUTPUT',
      `cannot write to standard output: ${error.message}`,
    )
    this.#onFailure(this.#failure)
  }
}
