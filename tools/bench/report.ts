import { cpus, totalmem } from 'node:os'
import type { Figure, Outcome } from './contest.ts'

export const HEADER: string = [
  '| Workload | Runs | Hashloom | Peak MiB | Peer | Its MiB | Times as fast | Flushed | Target |',
  '|---|--:|--:|--:|---|--:|--:|--:|---|',
].join('\n')

export function machine(): string {
  const memory = Math.round(totalmem() / 2 ** 30)
  return `${cpus().length} cores of ${cpus()[0]?.model}, ${memory} GiB, ${process.platform}, Node ${process.versions.node}`
}

export function speedRatio(ours: Figure, peer: Figure): number {
  return ours.amount / ours.seconds / (peer.amount / peer.seconds)
}

/** Runs differ by a tenth or more, so a third digit would say nothing. Downwards, so that no miss looks met. */
export function rounded(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: 2, roundingMode: 'floor' })
}

/** One row for each peer, in the columns of `HEADER`. */
export function rows({ name, unit, memoryTarget, ours, flushed, peers }: Outcome): string {
  const rate = (figure: Figure | undefined): string => {
    if (figure === undefined) return ''
    const { amount, seconds } = figure
    return amount === 1 ? `${rounded(seconds * 1000)} ms` : `${rounded(amount / seconds)} ${unit}/s`
  }
  const memory = ({ peakMiB, mappedMiB }: Figure): string =>
    `${peakMiB === undefined ? '' : Math.round(peakMiB)}${mappedMiB ? ` (+${Math.round(mappedMiB)} mapped)` : ''}`
  const peak = Math.max(ours.peakMiB ?? 0, flushed?.peakMiB ?? 0)
  const overMemory = memoryTarget !== undefined && peak >= memoryTarget ? `**missed** ${memoryTarget} MiB` : ''

  return (peers.length > 0 ? peers : [undefined])
    .map((peer, index) => {
      const title = ours.note === undefined ? name : `${name} (${ours.note})`
      const left = [title, ours.runs, rate(ours), memory({ ...ours, peakMiB: peak || undefined })]
      const ratio = peer && speedRatio(ours, peer)
      const verdict = peer?.target === undefined ? '' : `${ratio! >= peer.target ? 'met' : '**missed**'} ${peer.target}`
      const right = peer
        ? [peer.name, memory(peer), rounded(ratio!), flushed ? rounded(speedRatio(flushed, peer)) : '']
        : ['', '', '', rate(flushed)]
      const targets = [verdict, index === 0 ? overMemory : ''].filter(Boolean).join('; ')
      return `| ${[...(index === 0 ? left : left.map(() => '')), ...right, targets].join(' | ')} |`
    })
    .join('\n')
}
