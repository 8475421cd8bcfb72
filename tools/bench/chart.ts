import type { Outcome } from './contest.ts'
import { rounded, speedRatio } from './report.ts'

const [WIDTH, LEFT, RIGHT, TOP, ROW] = [900, 430, 60, 44, 19]
const TICKS = [0.1, 1, 10, 100, 1000]

const escapeXml = (text: string): string => text.replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`)

/** A bar for each ratio that has a target, on a logarithmic scale, with a mark at the target. */
export function chart(outcomes: readonly Outcome[]): string {
  const bars = outcomes.flatMap(({ name, ours, peers }) =>
    peers.flatMap(({ target, ...peer }) =>
      target === undefined ? [] : [{ label: `${name} · ${peer.name}`, ratio: speedRatio(ours, peer), target }],
    ),
  )
  const x = (ratio: number): number =>
    Math.round(LEFT + ((Math.min(3, Math.max(-1, Math.log10(ratio))) + 1) / 4) * (WIDTH - LEFT - RIGHT))
  const height = TOP + bars.length * ROW + 10
  const ticks = TICKS.map(
    (tick) =>
      `<path d="M${x(tick)} ${TOP - 4}V${height - 8}" stroke="${tick === 1 ? '#555' : '#ddd'}"/>` +
      `<text x="${x(tick)}" y="${TOP - 9}" text-anchor="middle">${rounded(tick)}×</text>`,
  )
  const rows = bars.map(({ label, ratio, target }, index) => {
    const y = TOP + index * ROW
    const [from, to] = [Math.min(x(1), x(ratio)), Math.max(x(1), x(ratio))]
    return [
      `<text x="${LEFT - 8}" y="${y + 12}" text-anchor="end">${escapeXml(label)}</text>`,
      `<rect x="${from}" y="${y + 2}" width="${to - from + 1}" height="12" fill="${ratio >= target ? '#2b7bba' : '#e08a2b'}"/>`,
      `<path d="M${x(target)} ${y}v16" stroke="#111" stroke-width="2"/>`,
      `<text x="${Math.max(to, x(target)) + 6}" y="${y + 12}">${rounded(ratio)}</text>`,
    ].join('')
  })
  const title = 'Times as fast as the peer. A black mark is the target; orange bars miss it.'
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="11">`,
    `<title>${title}</title><rect width="100%" height="100%" fill="#fff"/>`,
    `<text x="${WIDTH / 2}" y="16" text-anchor="middle" font-size="13">${title}</text>`,
    ...ticks,
    ...rows,
    '</svg>\n',
  ].join('\n')
}
