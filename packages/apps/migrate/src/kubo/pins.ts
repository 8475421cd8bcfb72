import type { AbortOptions } from '@hashloom/interface'
import { inParallel } from '@hashloom/tasks'
import type { Move } from '../move.ts'
import type { Leaves } from './leaves.ts'
import type { KuboData, KuboPin } from './source.ts'

/** A pin is made only if all its blocks are here. One that the node has already is never weakened or renamed. */
export async function takePins(move: Move, data: KuboData, leaves: Leaves): Promise<number> {
  const { pins } = move.node
  let count = 0

  async function take({ cid, recursive, name }: KuboPin, signal: AbortSignal | undefined): Promise<void> {
    const present = await pins.get(cid, { signal })
    // Kubo allows control characters in a name, and Hashloom does not.
    const printable = name.replace(/\p{Cc}/gu, ' ')
    const chosen = present?.name || printable
    if (name !== '' && chosen !== name) {
      move.note(`pin ${cid}`, `its name here is ${JSON.stringify(chosen)}, and in Kubo ${JSON.stringify(name)}`)
    }
    if (present === undefined && name.includes('\ufffd'))
      move.note(`pin ${cid}`, 'its name has U+FFFD for what is not UTF-8')
    const type = recursive || present?.type === 'recursive' ? 'recursive' : 'direct'
    if (present?.type === type && present.name === chosen) return
    await pins.add(cid, { recursive: type === 'recursive', name: chosen, skip: (link) => leaves.has(link), signal })
  }

  async function attempt(pin: KuboPin, { signal }: AbortOptions): Promise<void> {
    const subject = `pin ${pin.cid}${pin.name && ` ${JSON.stringify(pin.name)}`}`
    if (!(await move.attempt(subject, () => take(pin, signal)))) return
    count++
    move.options.onProgress?.('pins', count)
  }

  await move.attempt('further pins', () => inParallel(data.pins(move.abort), attempt, { ...move.abort, atOnce: 32 }))
  return count
}
