/** What kind of failure an error is, such as `ERR_NOT_FOUND`. Later releases may add codes. */
export type ErrorCode = `ERR_${string}`

const BRAND = Symbol.for('hashloom.error')

/** Every error that Hashloom raises. Branch on `code`; the message names the path, CID or peer. */
export class HashloomError extends Error {
  /** Shows in stack traces. To tell errors apart, use `code`. */
  override readonly name: string = 'HashloomError'
  /** The kind of failure. Unlike the message, it stays the same from release to release. */
  readonly code: ErrorCode

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options)
    this.code = code
    Object.defineProperty(this, BRAND, { value: true })
  }

  /** So that `instanceof` holds when an application has installed two copies of this package. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass keeps the ordinary test
    if (this !== HashloomError) return Function.prototype[Symbol.hasInstance].call(this, value)
    return typeof value === 'object' && value !== null && BRAND in value
  }
}

/** Whether `error` carries `code`. It may come from a user's own store, so its class does not matter. */
export function hasCode(error: unknown, code: string): boolean {
  return typeof error === 'object' && error !== null && (error as { code?: unknown }).code === code
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}
