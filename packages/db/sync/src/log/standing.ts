import type { Refusal, Replica } from '@hashloom/interface'

/** What has become of some announced entries. Those that are applied are in no list. */
export interface Standing {
  readonly unknown: string[]
  readonly staged: string[]
  readonly refused: Refusal[]
  /** Unknown or staged. */
  readonly open: string[]
}

export async function standingOf(replica: Replica, hashes: Iterable<string>): Promise<Standing> {
  const standing: Standing = { unknown: [], staged: [], refused: [], open: [] }
  for (const hash of [...hashes]) {
    const state = await replica.lookup(hash)
    if (typeof state === 'object') standing.refused.push(state)
    else if (state !== 'applied') {
      standing[state].push(hash)
      standing.open.push(hash)
    }
  }
  return standing
}

export function refusalText({ hash, reason }: Refusal): string {
  return `entry ${hash} was refused because ${reason.replace(`entry ${hash} `, 'it ')}`
}

export function unavailableText(hash: string): string {
  return `block ${hash} is unavailable`
}
