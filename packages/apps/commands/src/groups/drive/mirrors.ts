import { existsSync, mkdirSync } from 'node:fs'
import { sep } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { HashloomError } from '@hashloom/interface'
import type { MirrorState } from '../../activity.ts'
import { editList, type MirrorSetting, mirrorsOf } from '../../config/mirrors.ts'
import type { CommandContext } from '../../context.ts'
import { type Command, command, type Group, type OptionsOf } from '../../definition.ts'
import { escapeControls, escapeName, lines } from '../../text.ts'
import { type FOLDER_SETTINGS, realOrGiven } from './settings.ts'

export interface MirrorValue extends MirrorState {
  readonly folder: string
  readonly drive: string
  readonly mode: string
}

/** All mirrors, or that of one folder. */
export async function* mirrorValues(
  { config, activity, overRpc }: CommandContext,
  only?: string,
): AsyncGenerator<MirrorValue> {
  for (const { Folder: folder, Drive: drive, Mode: mode = 'two-way', Paused } of mirrorsOf(config)) {
    if (only !== undefined && folder !== only) continue
    const idle = Paused
      ? { state: 'paused' as const }
      : overRpc
        ? { state: 'starting' as const }
        : { state: 'stopped' as const, reason: 'no daemon is running' }
    yield { folder, drive, mode, peers: [], errors: [], ...((await activity.mirrors.get(folder)?.()) ?? idle) }
  }
}

export function mirrorText({ folder, mode, state, reason, peers, progress, errors }: MirrorValue): string {
  return lines([
    `mirror   ${escapeName(folder)} (${mode})`,
    `state    ${state}${reason === undefined ? '' : `: ${escapeControls(reason)}`}`,
    ...(peers.length > 0 ? [`peers    ${peers.join(' ')}`] : []),
    ...(progress ? [`progress ${progress.direction} ${progress.done} of ${progress.total}`] : []),
    ...errors.map(({ path, message }) => `error    ${escapeName(path)}: ${escapeControls(message)}`),
  ])
}

/** Refuses a folder that cannot have a mirror, before anything is made for it. */
export function checkFolder({ config, directory }: CommandContext, folder: string): void {
  const root = realOrGiven(folder)
  const within = (inner: string, outer: string): boolean => inner.startsWith(outer.endsWith(sep) ? outer : outer + sep)
  if (within(root + sep, realOrGiven(directory!))) {
    throw new HashloomError(
      'ERR_INVALID',
      `${JSON.stringify(folder)} is the repository or inside it, and that holds private keys`,
    )
  }
  const other = mirrorsOf(config).find(({ Folder }) => within(root, Folder) || within(Folder, root))
  if (other === undefined) return
  const problem = `${JSON.stringify(other.Folder)} is mirrored already, and one of the two holds the other`
  throw new HashloomError('ERR_EXISTS', `${problem}, so its files would go to both drives`)
}

/** A folder that has a mirror keeps the settings that are not given. A running daemon takes it up at once. */
export async function addMirror(
  context: CommandContext,
  folder: string,
  setting: Omit<MirrorSetting, 'Folder'>,
  { metadata, gitignore, only }: OptionsOf<typeof FOLDER_SETTINGS>,
): Promise<void> {
  checkFolder(context, folder)
  if (!existsSync(folder)) mkdirSync(folder, { recursive: true })
  const Folder = realOrGiven(folder)
  const given = Object.entries({ Metadata: metadata, GitIgnore: gitignore, Only: only, ...setting }).filter(
    ([, value]) => value !== undefined,
  )
  await editList<MirrorSetting>(context.config, 'Drive.Mirrors', (mirrors) => [
    ...mirrors.filter((each) => each.Folder !== Folder),
    {
      ...mirrors.find((each) => each.Folder === Folder && each.Drive === setting.Drive),
      ...Object.fromEntries(given),
      Folder,
      Drive: setting.Drive,
    },
  ])
}

function changing(summary: string, change: (mirror: MirrorSetting) => MirrorSetting[]): Command {
  return command({
    summary,
    args: { folder: { help: 'The folder. The default is the current one', optional: true } },
    network: 'optional',
    async run({ args: { folder = '' }, config, activity, overRpc, signal }) {
      let changed: MirrorSetting[] | undefined
      await editList<MirrorSetting>(config, 'Drive.Mirrors', (mirrors) => {
        const found = mirrors.find(({ Folder }) => Folder === folder)
        if (found === undefined)
          throw new HashloomError(
            'ERR_NOT_FOUND',
            `${JSON.stringify(folder)} has no mirror; 'hashloom drive mirrors' lists them`,
          )
        changed = change(found)
        return mirrors.flatMap((each) => (each === found ? changed! : each))
      })
      // Whoever pauses a mirror is about to do something that it must not see.
      const runs = changed!.some(({ Paused }) => !Paused)
      while (overRpc && !runs && activity.mirrors.has(folder)) await setTimeout(20, undefined, { signal })
    },
    async cli({ args, run }) {
      for await (const _ of run({}, { folder: realOrGiven(args.folder ?? '.') }));
    },
  })
}

export const mirrorCommands: Group = {
  'drive mirrors': command({
    summary: 'List the folders that the daemon mirrors, and how each is getting on',
    description: "'drive share', 'drive join' and 'drive mirror --detach' add one, or change its settings.",
    network: 'optional',
    run: (request) => mirrorValues(request),
    text: (value, _, index) => (index > 0 ? '\n' : '') + mirrorText(value),
  }),
  'drive mirrors pause': changing('Stop a mirror until it is resumed', (mirror) => [{ ...mirror, Paused: true }]),
  'drive mirrors resume': changing('Start a paused mirror again', (mirror) => [{ ...mirror, Paused: undefined }]),
  'drive mirrors rm': changing('End a mirror. The folder and the drive keep their files', () => []),
}
