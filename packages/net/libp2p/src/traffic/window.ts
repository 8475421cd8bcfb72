import type { Stream } from '@libp2p/interface'
import { Flow } from './flow.ts'
import type { Allowance } from './rates.ts'
import type { Sending } from './sending.ts'

// All streams of a connection queue in one line, so whatever one of them has on its way delays the others. A stream's
// window is therefore what has lately come on it in half a second, or in two round trips if that is longer. It fills
// any link, and a small message waits no longer than that behind a download.

export const MAX_WINDOW: number = 4 * 1024 * 1024
const MIN_WINDOW = 24 * 1024
const MIN_HORIZON_MS = 500
const MAX_HORIZON_MS = 1500
/** The rate is taken over this part of that time, so that the window opens as fast as TCP's does. */
const GAIN = 3

/** Over the download limit a window stays shut, but for a trickle that shows both sides that the other is there. */
const TRICKLE = { everyMs: 1000, bytes: 1024 }
/** Readers that take a small piece at each turn keep the allowance a little overdrawn, and must not shut a window. */
const SLACK_MS = 100

interface YamuxStream extends Sending {
  recvWindow: number
  recvWindowCapacity: number
  maxStreamWindowSize: number
  getRTT(): number
  sendWindowUpdate(): void
}

function isYamux(stream: Stream): stream is Stream & YamuxStream {
  return ['recvWindow', 'recvWindowCapacity', 'getRTT', 'sendWindowUpdate', 'sendData'].every((name) => name in stream)
}

/** What the streams of one connection share. */
export interface Path {
  /** The shortest so far, since a later one includes the queue that the windows have let grow. */
  roundTrip: number
}

/** Sizes a Yamux stream's window and frames by what the link delivers. Any other stream is left as it is. */
export function fitWindow(
  stream: Stream,
  path: Path = { roundTrip: Number.POSITIVE_INFINITY },
  download?: Allowance,
): void {
  if (!isYamux(stream) || Object.hasOwn(stream, 'sendWindowUpdate')) return
  fitFrames(stream)
  const update = stream.sendWindowUpdate.bind(stream)
  const arrived = new Flow(MIN_HORIZON_MS / GAIN)
  // Agreeing on the protocol has just taken one. Yamux's own first ping alone may have met a process that was busy.
  if (stream.direction === 'outbound') path.roundTrip = Math.min(path.roundTrip, Date.now() - stream.timeline.open)
  let open = stream.recvWindowCapacity
  let held: ReturnType<typeof setTimeout> | undefined

  const count = (): void => {
    if (open > stream.recvWindowCapacity) arrived.addSpread(open - stream.recvWindowCapacity)
    open = stream.recvWindowCapacity
  }
  const grant = (size: number): void => {
    // What has been granted cannot be taken back. With the maximum at the same size, Yamux does not double it.
    stream.recvWindow = stream.maxStreamWindowSize = Math.max(Math.round(size), stream.recvWindowCapacity)
    update()
    open = stream.recvWindowCapacity
  }
  const renew = (trickle: boolean): void => {
    const wait = download?.wait ?? 0
    if (wait <= SLACK_MS) grant(Math.min(MIN_WINDOW + GAIN * arrived.recent, MAX_WINDOW))
    else {
      if (trickle) grant(TRICKLE.bytes)
      held ??= setTimeout(release, Math.min(wait, TRICKLE.everyMs))
    }
  }
  const release = (): void => {
    held = undefined
    try {
      renew(true)
    } catch (error) {
      stream.abort(error as Error)
    }
  }

  stream.sendWindowUpdate = () => {
    if (stream.getRTT() >= 0) path.roundTrip = Math.min(path.roundTrip, stream.getRTT())
    arrived.horizon = Math.min(Math.max(MIN_HORIZON_MS, 2 * path.roundTrip + 100), MAX_HORIZON_MS) / GAIN
    count()
    renew(false)
  }
  stream.addEventListener('close', () => clearTimeout(held))
}

/** Yamux hands over only whole frames. With one frame as large as the window, the link would idle after each. */
function fitFrames(stream: Sending): void {
  const send = stream.sendData.bind(stream)
  const sent = new Flow()
  stream.sendData = (data) => {
    const { piece } = sent
    const result = send(data.byteLength > piece ? data.sublist(0, piece) : data)
    sent.add(result.sentBytes)
    return result
  }
}
