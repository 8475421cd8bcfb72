import { type ErrorCode, HashloomError, messageOf } from '@hashloom/interface'

/** Kubo's error object, with Hashloom's code beside it. */
export interface ErrorObject {
  readonly Message: string
  readonly Code: number
  readonly Type: 'error'
  readonly ErrorCode?: string | undefined
}

/** An error of the protocol, which has a status of its own. */
export class HttpError extends HashloomError {
  readonly status: number

  constructor(status: number, code: ErrorCode, message: string) {
    super(code, message)
    this.status = status
  }
}

/** ERR_NOT_FOUND is not here, because Kubo's clients take a 404 to mean that there is no such command. */
const STATUSES: Readonly<Record<string, number>> = { ERR_INVALID: 400, ERR_DENIED: 403, ERR_LIMIT: 413 }
const KUBO_CODES: Readonly<Record<number, number>> = { 400: 1, 403: 4, 404: 1, 501: 2 }

export function statusOf(error: unknown): number {
  if (error instanceof HttpError) return error.status
  return (error instanceof HashloomError && STATUSES[error.code]) || 500
}

export function errorObject(error: unknown): ErrorObject {
  const code = error instanceof HashloomError ? error.code : undefined
  return { Message: messageOf(error), Code: KUBO_CODES[statusOf(error)] ?? 0, Type: 'error', ErrorCode: code }
}

export function isErrorObject(value: unknown): value is ErrorObject {
  const { Type, Message } = (value ?? {}) as Partial<ErrorObject>
  return Type === 'error' && typeof Message === 'string'
}
