import { statfs } from 'node:fs/promises'
import { availableParallelism, freemem, networkInterfaces, totalmem } from 'node:os'
import { hasCode } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'
import { parseDuration } from '../duration.ts'
import { escapeControls, table } from '../text.ts'
import { VERSION } from '../version.ts'
import { profileCommand } from './diag-profile.ts'
import { needDaemon } from './log.ts'

/** Go's zero time, which Kubo gives as the end of a request that has none yet. */
const NEVER = '0001-01-01T00:00:00Z'

async function diskOf(directory: string): Promise<Record<string, string | number> | undefined> {
  try {
    const { type, bsize, blocks, bavail } = await statfs(directory)
    return { fstype: String(type), total_space: bsize * blocks, free_space: bsize * bavail }
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return undefined
    throw error
  }
}

export const commands: Group = {
  'diag cmds': command({
    summary: 'List the requests that the daemon is serving, or has served lately',
    options: { verbose: { type: 'boolean', alias: 'v', help: 'Show ids, arguments and options too' } },
    network: 'optional',
    run({ activity, overRpc }) {
      needDaemon(overRpc)
      return activity.requests().map(({ id, name, args, options, start, end }) => ({
        StartTime: new Date(start).toISOString(),
        EndTime: end === undefined ? NEVER : new Date(end).toISOString(),
        Active: end === undefined,
        Command: name.replaceAll(' ', '/'),
        Options: options,
        Args: args,
        ID: id,
      }))
    },
    text(requests, { options: { verbose } }) {
      const rows = requests.map(({ ID, Command, Args, Options, Active, StartTime, EndTime }) => {
        const given = Object.entries(Options).map(([key, value]) => `${key}=${value},`)
        const seconds = ((Active ? Date.now() : Date.parse(EndTime)) - Date.parse(StartTime)) / 1000
        const what = verbose ? [ID, Command, `[${Args.join(' ')}]`, `[${given.sort().join('')}]`] : [Command]
        return [...what, Active, StartTime, `${seconds}s`].map((cell) => escapeControls(String(cell)))
      })
      const what = verbose ? ['ID', 'Command', 'Arguments', 'Options'] : ['Command']
      return table([[...what, 'Active', 'StartTime', 'RunTime'], ...rows], { padding: 2, minWidth: 4 })
    },
  }),

  'diag cmds clear': command({
    summary: 'Forget the requests that have ended',
    network: 'optional',
    run({ activity, overRpc }) {
      needDaemon(overRpc)
      activity.forgetEnded()
    },
  }),

  'diag cmds set-time': command({
    summary: 'Set how long a request is listed after its end',
    args: { time: { help: 'Such as 10m; at the start it is 1m' } },
    network: 'optional',
    run({ args, activity, overRpc }) {
      needDaemon(overRpc)
      activity.keepTime = parseDuration(args.time, 'argument "time"')
    },
  }),

  'diag sys': command({
    summary: 'Describe the machine and the runtime, for a report of a fault',
    network: 'optional',
    run: async ({ directory, online }) => ({
      diskinfo: directory === undefined ? undefined : await diskOf(directory),
      environment: { HASHLOOM_PATH: process.env.HASHLOOM_PATH ?? '' },
      ipfs_version: VERSION,
      memory: { rss: process.memoryUsage.rss(), free: freemem(), total: totalmem() },
      net: {
        interface_addresses: Object.values(networkInterfaces())
          .flatMap((addresses) => addresses ?? [])
          .map(({ family, address }) => `/ip${family.at(-1)}/${address}`),
        online,
      },
      runtime: {
        arch: process.arch,
        compiler: `v8 ${process.versions.v8}`,
        numcpu: availableParallelism(),
        os: process.platform,
        version: `node ${process.version}`,
      },
    }),
  }),

  'diag profile': profileCommand,
}
