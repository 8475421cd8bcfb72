import { resolve } from 'node:path'
import { HashloomError } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'
import { type KuboPaths, kuboPaths, Mounts, requestsOf } from '../setup/mounts.ts'
import { escapeControls } from '../text.ts'

const absolute = (path: string | undefined): string | undefined => path && resolve(path)

export const commands: Group = {
  mount: command({
    summary: 'Mount drives, MFS, /ipfs and /ipns as a disk',
    description: `The daemon mounts on an empty directory, until it stops. That needs Linux, FUSE and @cocalc/fuse-native.
Content is fetched when it is read, and a write is committed when the file is closed.

  hashloom mount ~/loom                       drives, mfs, ipfs and ipns, side by side
  hashloom mount ~/work --from=/drives/work   one drive
  hashloom mount ~/work --unmount
  hashloom mount                              on /ipfs, /ipns and /mfs, as Kubo does`,
    args: { directory: { help: 'Where to mount', optional: true } },
    options: {
      from: { type: 'string', help: 'What to mount there, such as /drives/NAME, /mfs or /ipfs/CID; by default all' },
      metadata: { type: 'boolean', help: 'Store modes and times in MFS too, which changes its CIDs' },
      unmount: { type: 'boolean', alias: 'u', help: 'End the mount on the directory' },
      'ipfs-path': { type: 'string', alias: 'f', help: 'Where to mount /ipfs' },
      'ipns-path': { type: 'string', alias: 'n', help: 'Where to mount /ipns' },
      'mfs-path': { type: 'string', alias: 'm', help: 'Where to mount MFS' },
    },
    network: 'optional',
    async run(request): Promise<(KuboPaths & { FuseAllowOther: false; From?: string; Path?: string }) | undefined> {
      const { args, options, activity } = request
      const { directory } = args
      const given = { IPFS: options['ipfs-path'], IPNS: options['ipns-path'], MFS: options['mfs-path'] }
      if (directory === undefined && (options.unmount || options.from !== undefined)) {
        throw new HashloomError('ERR_INVALID', '--from and --unmount need a directory')
      }
      if (request.shutdown === undefined) {
        throw new HashloomError('ERR_OFFLINE', "a mount is served by the daemon; start it with 'hashloom daemon'")
      }
      activity.mounts ??= new Mounts()
      if (options.unmount) return void (await activity.mounts.remove(directory!))
      const paths = directory === undefined ? kuboPaths(given) : given
      const from = `/${(options.from ?? '').split('/').filter(Boolean).join('/')}`
      const all = [...requestsOf(paths), ...(directory === undefined ? [] : [{ directory, from }])]
      await activity.mounts.add(
        request,
        all.map((each) => ({ ...each, metadata: options.metadata })),
      )
      return { ...paths, FuseAllowOther: false, ...(directory !== undefined && { From: from, Path: directory }) }
    },
    text(value) {
      const { IPFS, IPNS, MFS, From, Path } = value!
      return Object.entries({ IPFS, IPNS, MFS, [From === '/' ? 'Everything' : From!]: Path })
        .map(([what, where]) => (where ? `${escapeControls(`${what} mounted at: ${where}`)}\n` : ''))
        .join('')
    },
    async cli({ args, options, run, show }) {
      // The daemon has another working directory.
      const paths = {
        'ipfs-path': absolute(options['ipfs-path']),
        'ipns-path': absolute(options['ipns-path']),
        'mfs-path': absolute(options['mfs-path']),
      }
      for await (const value of run(paths, { directory: absolute(args.directory) })) await show(value)
    },
  }),
}
