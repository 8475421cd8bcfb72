// What a drive was, by replaying its changes. The index has only what it is.
import { type AbortOptions, HashloomError, type StoreReader } from '@hashloom/interface'
import { compareKeys } from '@hashloom/repository'
import { describe } from './describe.ts'
import { versionsOf } from './indexing.ts'
import type { Version } from './nodes.ts'
import { type Change, originOf, sameLeaf } from './operation.ts'
import { ancestorsOf, isWithin, quote } from './paths.ts'
import type { DriveChange, DriveDifference, Moment } from './types.ts'

export interface Step {
  readonly change: Change
  readonly version: Version
  /** The change was made no earlier than this. One with no time of its own has that of the last one before it. */
  readonly time: number
  /** It is what a compaction has left, so what came before it is not known. */
  readonly sealed: boolean
}

/** The changes at or below `path`, oldest first. */
export async function stepsWithin(state: StoreReader, path: string, options?: AbortOptions): Promise<Step[]> {
  const steps: Step[] = []
  let time = 0
  for await (const entry of state.entries({}, options)) {
    for (const [change, version] of await versionsOf(entry, state)) {
      time = originOf(change).time ?? time
      if (isWithin(change.path, path)) steps.push({ change, version, time, sealed: entry.part !== undefined })
    }
  }
  return steps
}

function stepsUntil(steps: readonly Step[], moment: Moment, path: string): readonly Step[] {
  const { back, before, version } = moment ?? {}
  const invalid = (rule: string): Error => new HashloomError('ERR_INVALID', rule)
  if ([back, before, version].filter((given) => given !== undefined).length !== 1) {
    throw invalid('a moment is one of back, before and version')
  }
  let isEarlier: (step: Step, index: number) => boolean
  if (before !== undefined) {
    if (!(before instanceof Date) || Number.isNaN(before.getTime())) throw invalid('before must be a valid Date')
    isEarlier = ({ time }) => time < before.getTime()
  } else {
    if (back !== undefined && !(Number.isInteger(back) && back >= 1))
      throw invalid(`back counts from 1, and is ${back}`)
    const hashes = [...new Set(steps.map((step) => step.version.hash))]
    const wanted = version ?? hashes[hashes.length - 1 - back!]
    const last = steps.findLastIndex((step) => step.version.hash === wanted)
    if (last < 0) {
      const problem = version
        ? `no entry ${version} has changed it`
        : `it has ${Math.max(0, hashes.length - 1)} earlier versions`
      throw new HashloomError('ERR_NOT_FOUND', `${quote(path)} has no such version: ${problem}`)
    }
    isEarlier = (_, index) => index <= last
  }
  if (steps.some((step, index) => step.sealed && !isEarlier(step, index))) {
    throw new HashloomError('ERR_COMPACTED', `the history of ${quote(path)} has been compacted since then`)
  }
  return steps.filter(isEarlier)
}

/** By path, the change that gives each its place in the tree. A directory that is only a parent is not among them. */
function treeAfter(steps: readonly Step[]): Map<string, DriveChange> {
  const replaced = new Set(
    steps.flatMap(({ change }) => change.replaces.map((id) => `${change.directory} ${change.path} ${id}`)),
  )
  const live = steps.filter(
    ({ change, version }) => change.put && !replaced.has(`${change.directory} ${change.path} ${version.id}`),
  )
  const parents = new Set(live.flatMap(({ change }) => ancestorsOf(change.path)))
  const tree = new Map<string, DriveChange>()
  for (const { change, version } of live) {
    // A directory takes the name from a file.
    if (!change.directory && (parents.has(change.path) || tree.get(change.path)?.type === 'directory')) continue
    tree.set(change.path, describe(change, version.hash, version.author))
  }
  return tree
}

function isSame(a: DriveChange | undefined, b: DriveChange | undefined): boolean {
  if (a?.type !== b?.type || (a?.mode !== undefined && b?.mode !== undefined && a.mode !== b.mode)) return false
  return a?.cid === undefined || b?.cid === undefined || sameLeaf(a, b)
}

export function differences(
  steps: readonly Step[],
  path: string,
  ...moments: [Moment | null | undefined, Moment | undefined]
): DriveDifference[] {
  const [first, second] = moments.map((moment) =>
    treeAfter(moment === null ? [] : moment === undefined ? steps : stepsUntil(steps, moment, path)),
  )
  return [...new Set([...first!.keys(), ...second!.keys()])]
    .sort(compareKeys)
    .map((each) => ({ path: `/${each}`, from: first!.get(each), to: second!.get(each) }))
    .filter(({ from, to }) => !isSame(from, to))
}
