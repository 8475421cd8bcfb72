import { existsSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { text } from 'node:stream/consumers'
import { driveOfFolder } from '@hashloom/drive/node'
import { HashloomError } from '@hashloom/interface'
import { isScope } from '@hashloom/scopes'
import { mirrorsOf } from '../../config/mirrors.ts'
import type { CommandContext } from '../../context.ts'
import { command, type Group } from '../../definition.ts'
import { escapeName } from '../../text.ts'
import { INVITE_OPTIONS, issue, JOIN_OPTIONS, joining } from '../db/invitations.ts'
import { withMembers } from '../db/sharing.ts'
import { addMirror, checkFolder } from './mirrors.ts'
import { bulkyNote, FOLDER_SETTINGS, MODE_OPTION, modeOf, realOrGiven } from './settings.ts'

const FOLDER_OPTIONS = { ...FOLDER_SETTINGS, ...MODE_OPTION } as const

/** The drive that the folder is mirrored with, or was last synced with. */
async function driveOf({ config, node, signal }: CommandContext, root: string): Promise<string | undefined> {
  const mirror = mirrorsOf(config).find(({ Folder }) => Folder === root)
  return mirror?.Drive ?? driveOfFolder((await node()).repository, root, { signal })
}

/** Many folders are called "docs", and each needs a drive of its own. */
async function newDrive({ node, signal }: CommandContext, name: string): Promise<string> {
  const local = await node()
  const taken = new Set((await local.databases.list({ signal })).map((each) => each.name))
  let free = name
  for (let count = 2; taken.has(free); count++) free = `${name}-${count}`
  const drive = await local.drive(free, { access: 'members', signal })
  await drive.close()
  return drive.address
}

function checkIsFolder(folder: string, mayBeAbsent: boolean): void {
  const stats = statSync(folder, { throwIfNoEntry: false })
  if (stats === undefined ? mayBeAbsent : stats.isDirectory()) return
  throw new HashloomError(stats ? 'ERR_NOT_DIRECTORY' : 'ERR_NOT_FOUND', `there is no folder ${JSON.stringify(folder)}`)
}

export const shareCommands: Group = {
  'drive share': command({
    summary: 'Share a folder privately, and print an invitation to it',
    description: `The daemon, which is started if need be, keeps the folder in step with those who join. Run this again for each of them.
Whoever has the invitation can come in, so pass it on privately. To leave files out, write .hashloomignore first.

  hashloom drive share ~/work`,
    args: { folder: { help: 'The folder' } },
    options: {
      ...INVITE_OPTIONS,
      ...FOLDER_OPTIONS,
      drive: { type: 'string', help: 'Over RPC: the address of the drive to invite to' },
    },
    network: 'optional',
    run(request) {
      const { drive } = request.options
      if (drive === undefined) throw new HashloomError('ERR_INVALID', 'the option "drive" is needed')
      return withMembers({ ...request, args: { database: drive } }, (db) => issue(db, request))
    },
    text: ({ invitation }) => `${invitation}\n`,
    async cli(cli) {
      const { args, options, terminal } = cli
      const [root, Mode] = [realOrGiven(args.folder), modeOf(options)]
      checkIsFolder(args.folder, false)
      checkFolder(cli, root)
      if (options.drive !== undefined)
        throw new HashloomError('ERR_INVALID', "to share a drive that exists, use 'hashloom db invite'")
      const known = await driveOf(cli, root)
      if (known !== undefined && !(await isScope((await cli.node()).repository.datastore, known))) {
        const advice = `move it to a private one with 'hashloom drive create <name> --access=members' and 'hashloom drive push --drive=<name>'`
        throw new HashloomError('ERR_EXISTS', `the folder's drive ${known} is not private; ${advice}`)
      }
      await cli.useDaemon()
      const Drive = known ?? (await newDrive(cli, basename(root) || 'drive'))
      const isNew = !mirrorsOf(cli.config).some(({ Folder }) => Folder === root)
      for await (const issued of cli.run({ drive: Drive })) {
        await addMirror(cli, root, { Drive, Mode }, { ...options, metadata: options.metadata ?? (isNew || undefined) })
        await cli.show(issued)
        if (issued.warning) terminal.warn(`hashloom: ${issued.warning}\n`)
      }
      const unruled = known === undefined && !existsSync(join(root, '.hashloomignore'))
      for (const name of options.gitignore ? ['.git'] : ['.git', 'node_modules']) {
        if (unruled && existsSync(join(root, name))) terminal.warn(bulkyNote(name))
      }
      terminal.warn(
        `Sharing ${escapeName(root)}. Waiting for the other machine to run: hashloom drive join <invitation> <folder>\n`,
      )
    },
  }),

  'drive join': command({
    summary: 'Join a shared folder by an invitation, and print the address of its drive',
    description: `The daemon, which is started if need be, keeps the folder in step from then on. It may have files already: those that
are the same are not sent, those that differ become conflicts, and the others are shared.

  hashloom drive join - ~/work < invitation.txt`,
    args: {
      invitation: { help: 'The text, or "-" to read it from standard input: other users can see an argument' },
      folder: { help: 'The folder, which is made if it is new' },
    },
    options: { ...JOIN_OPTIONS, ...FOLDER_OPTIONS },
    network: 'optional',
    run: ({ args, options, ...context }) => joining({ ...context, args, options }),
    text: ({ address }) => `${address}\n`,
    async cli(cli) {
      const { args, options, terminal } = cli
      const [root, mode] = [realOrGiven(args.folder), modeOf(options)]
      checkIsFolder(args.folder, true)
      checkFolder(cli, root)
      const invitation = args.invitation === '-' ? (await text(process.stdin)).trim() : args.invitation
      const known = await driveOf(cli, root)
      if (known !== undefined && known !== (await import('@hashloom/members/joining')).invitationAddress(invitation)) {
        throw new HashloomError(
          'ERR_EXISTS',
          `the folder belongs to the drive ${known}, whose files would go to the new one; name another folder`,
        )
      }
      await cli.useDaemon()
      terminal.warn('Waiting for the machine that has shared it, or a keeper, to answer.\n')
      for await (const progress of cli.run({}, { ...args, invitation })) {
        if (progress.state === 'waiting') terminal.warn(`hashloom: ${progress.reason}\n`)
        if (progress.state !== 'joined') continue
        const { address, type, role } = progress
        if (type !== 'drive' || role === 'keeper') {
          const what =
            type === 'drive'
              ? 'as a keeper, which cannot read it'
              : `but it is a ${escapeName(type)} database, and no drive`
          throw new HashloomError('ERR_INVALID', `${address} has been joined ${what}; the folder is left as it is`)
        }
        const Mode = mode ?? (role === 'reader' ? 'receive-only' : undefined)
        await addMirror(cli, root, { Drive: address, Mode }, { ...options, metadata: options.metadata ?? true })
        await cli.show(progress)
        terminal.warn(
          `Joined. The files are on their way to ${escapeName(root)}; 'hashloom drive status' shows how far they are.\n`,
        )
      }
    },
  }),
}
