import { ByteSet } from '@hashloom/byte-set'
import { HashloomError } from '@hashloom/interface'
import { linkedBlocks, removeUnkept } from '@hashloom/pins'
import { editList, type PruneSetting } from '../../config/mirrors.ts'
import type { CommandContext } from '../../context.ts'
import { type Command, command, type OptionsOf } from '../../definition.ts'
import { formatSize } from '../../text.ts'
import { inCliWords, withPasswords } from '../db/open.ts'
import { parseAge } from './moment.ts'
import { DRIVE_ARG, DRIVE_KEY_OPTIONS, openDrive } from './open.ts'

const OPTIONS = {
  keep: { type: 'integer', help: 'How many old versions of each file stay' },
  'older-than': { type: 'string', help: 'Only versions that were replaced over so long ago, such as 30d' },
  always: { type: 'boolean', help: 'Have the daemon do it every hour from now on. --always=false ends that' },
  ...DRIVE_KEY_OPTIONS,
} as const

export async function pruneDrive(
  context: Pick<CommandContext, 'node' | 'signal' | 'config'>,
  target: string,
  options: Partial<OptionsOf<typeof DRIVE_KEY_OPTIONS>> & {
    keep?: number | undefined
    'older-than'?: string | undefined
    always?: boolean | undefined
  },
): Promise<{ address: string; versions: number; freed: number }> {
  const { signal } = context
  const { keep, 'older-than': age } = options
  const olderThan = age === undefined ? undefined : parseAge(age, '--older-than')
  const ruled = (keep ?? olderThan) !== undefined
  if (!ruled && options.always !== false)
    throw new HashloomError('ERR_INVALID', 'say which versions go, with --keep or --older-than')
  const drive = await openDrive(context, { ...options, drive: target })
  const { repository } = await context.node()
  const roots = await (ruled ? drive.prune({ keep, olderThan, signal }) : Promise.resolve([]))
    .catch(inCliWords)
    .finally(() => drive.close())
  const size = async (): Promise<number> => (await repository.size?.({ signal })) ?? 0
  const before = await size()
  // These blocks alone: what was added without a pin is not this command's to take.
  const candidates = new ByteSet()
  for await (const cid of linkedBlocks(repository, roots, { signal })) candidates.add(cid.multihash.bytes)
  if (candidates.size > 0) await removeUnkept(repository, (cid) => candidates.has(cid.multihash.bytes), { signal })
  return { address: drive.address, versions: roots.length, freed: Math.max(0, before - (await size())) }
}

export const pruneCommand: Command = command({
  summary: "Free the space of a drive's old versions on this machine",
  description: `Current versions, and those in conflict, always stay. So does the history, and other machines keep what they have.
With both options, a version goes only if it meets both.

  hashloom drive prune notes --keep=3
  hashloom drive prune notes --older-than=30d --always`,
  args: { drive: DRIVE_ARG },
  options: OPTIONS,
  network: 'optional',
  async run(request) {
    const { keep, 'older-than': age, always } = request.options
    const pruned = await pruneDrive(request, request.args.drive, request.options)
    const rule = { Drive: pruned.address, Keep: keep, OlderThan: age }
    if (always !== undefined) {
      await editList<PruneSetting>(request.config, 'Drive.Prune', (rules) => [
        ...rules.filter(({ Drive }) => Drive !== rule.Drive),
        ...(always ? [rule] : []),
      ])
    }
    return pruned
  },
  text: ({ versions, freed }) => `pruned ${versions} versions, and freed ${formatSize(freed)}\n`,
  cli: withPasswords,
})
