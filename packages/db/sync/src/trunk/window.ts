import { HashloomError } from '@hashloom/interface'

const KIB = 1024
const LEAST = 16 * KIB
const MOST = 4096 * KIB
/** How long a small frame may have to wait behind a transfer, beside half a round trip. */
const QUEUE_MS = 250

/** How many bytes may be on their way: enough to fill the link, and too few to hold up a write that comes after. */
export class Window {
  size: number = 2 * LEAST
  #sent = 0
  #acknowledged = 0
  #fastest = Infinity
  readonly #writes: { readonly end: number; readonly at: number; readonly acknowledged: number }[] = []

  /** Negative if more than `size` is on its way. */
  get room(): number {
    return this.size - (this.#sent - this.#acknowledged)
  }

  sent(bytes: number, now: number): void {
    this.#sent += bytes
    this.#writes.push({ end: this.#sent, at: now, acknowledged: this.#acknowledged })
  }

  /** The peer has read `total` bytes. Returns how many of them are news. */
  acknowledge(total: number, now: number): number {
    if (total > this.#sent) throw new HashloomError('ERR_CORRUPT', 'it claims to have read more than was sent')
    const gained = total - this.#acknowledged
    if (gained <= 0) return 0
    const limiting = this.room < this.size / 2
    this.#acknowledged = total
    const whole = this.#writes.findIndex(({ end }) => end > total)
    const newest = this.#writes.splice(0, whole < 0 ? this.#writes.length : whole).at(-1)
    if (!newest) return gained
    const trip = Math.max(1, now - newest.at)
    this.#fastest = Math.min(this.#fastest, trip)
    const allowed = 1.5 * this.#fastest + QUEUE_MS
    const delivered = ((total - newest.acknowledged) / trip) * allowed
    // It at most doubles in a round trip, since a link that is shaped lets a first burst through at any speed.
    if (trip > allowed) this.size = Math.max(LEAST, Math.min(this.size, delivered))
    else if (limiting) this.size = Math.min(MOST, Math.max(this.size, Math.min(delivered, this.size + gained)))
    return gained
  }
}
