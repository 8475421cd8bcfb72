import { formatSize, type Progress } from '@hashloom/commands/internal'

const FIRST_DRAW_MS = 150
const REDRAW_MS = 100

interface Screen {
  readonly columns?: number | undefined
  write(text: string): unknown
}

/** One line that is redrawn in place. Work that ends quickly never shows it. */
export class ProgressBar implements Progress {
  readonly #screen: Screen
  readonly #unit: string | undefined
  readonly #start = Date.now()
  #total: number | undefined
  #nextDraw = Date.now() + FIRST_DRAW_MS
  #visible = false

  constructor(screen: Screen, total: number | undefined, unit: string | undefined) {
    this.#screen = screen
    this.#total = total
    this.#unit = unit
  }

  update(done: number, total?: number): void {
    this.#total = total ?? this.#total
    const now = Date.now()
    if (now < this.#nextDraw) return
    this.#nextDraw = now + REDRAW_MS
    const width = (this.#screen.columns || 80) - 1
    const line = progressLine({
      done,
      total: this.#total,
      unit: this.#unit,
      seconds: (now - this.#start) / 1000,
      width,
    })
    this.#screen.write(`\r${line}\x1b[K`)
    this.#visible = true
  }

  /** Makes room for other output. The next update draws it again. */
  clear(): void {
    if (this.#visible) this.#screen.write('\r\x1b[K')
    this.#visible = false
  }

  end(): void {
    this.clear()
    this.#nextDraw = Number.POSITIVE_INFINITY
  }
}

interface Moment {
  readonly done: number
  readonly total: number | undefined
  readonly unit: string | undefined
  readonly seconds: number
  readonly width: number
}

export function progressLine({ done, total, unit, seconds, width }: Moment): string {
  const amount = (count: number): string =>
    unit === undefined ? formatSize(Math.round(count), { binary: true }) : `${Math.round(count)} ${unit}`
  const rate = done / seconds
  if (!total) return `${amount(done)}  ${amount(rate)}/s`.slice(0, width)

  const share = Math.min(1, done / total)
  const left = rate > 0 ? Math.ceil(Math.max(0, total - done) / rate) : 0
  const clock = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, '0')}`
  const figures = `${String(Math.floor(share * 100)).padStart(3)}%  ${amount(done)} of ${amount(total)}  ${amount(rate)}/s  ${clock} left`
  const room = Math.min(30, width - 56)
  const bar = room < 5 ? '' : `[${'='.repeat(Math.round(share * room)).padEnd(room)}] `
  return (bar + figures).slice(0, width)
}
