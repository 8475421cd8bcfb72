/** An answer that is not a success. `condition` is the XML by which RFC 4918 names its cause. */
export class Refusal extends Error {
  readonly status: number
  readonly condition: string | undefined

  constructor(status: number, message: string, condition?: string) {
    super(message)
    this.status = status
    this.condition = condition
  }
}

const STATUSES: Readonly<Record<string, number>> = {
  ERR_INVALID: 400,
  ERR_LIMIT: 400,
  ERR_DECRYPT: 403,
  ERR_DENIED: 403,
  ERR_READ_ONLY: 403,
  ERR_NOT_FOUND: 404,
  ERR_EXISTS: 405,
  ERR_CONFLICT: 409,
  ERR_NOT_DIRECTORY: 409,
  ERR_NOT_EMPTY: 409,
  ERR_NOT_FILE: 409,
  ERR_BLOCKED: 410,
  ERR_CLOSED: 503,
  ERR_DISK_FULL: 507,
  ERR_QUOTA: 507,
}

export function statusOf(error: unknown): number {
  const { status, code = '' } = (error ?? {}) as { status?: number; code?: string }
  return status ?? STATUSES[code] ?? 500
}
