// Pushes or pulls a folder once, and kills its own process with SIGKILL at the given one of the moments between its
// changes. It exits with 28, the number of ENOSPC, if it reports a full disk.
import type { FolderDrive } from '@hashloom/drive/node'
import { type Datastore, hasCode } from '@hashloom/interface'
import { openDrive, VERBS, type Verb } from './drive-machine.ts'

const [verb, directory, folder, killAt] = process.argv.slice(2) as [Verb, string, string, string]

let moments = 0
function moment(): void {
  if (++moments === Number(killAt)) process.kill(process.pid, 'SIGKILL')
}

function between<Args extends unknown[], Result>(work: (...args: Args) => Promise<Result>) {
  return async (...args: Args): Promise<Result> => {
    moment()
    const result = await work(...args)
    moment()
    return result
  }
}

try {
  const { node, drive } = await openDrive(directory)
  const { datastore } = node.repository
  const mortal: FolderDrive = {
    ...drive,
    batch: between(drive.batch),
    async *read(file, options) {
      for await (const bytes of drive.read(file, options)) {
        yield bytes
        moment()
      }
    },
  }
  const memory: Datastore = Object.assign(Object.create(null), {
    get: datastore.get.bind(datastore),
    range: datastore.range.bind(datastore),
    commit: between(datastore.commit.bind(datastore)),
  })
  const { blocks } = node.repository
  const repository = { ...node.repository, blocks, lease: () => node.repository.lease(), datastore: memory }
  await VERBS[verb](mortal, folder, { repository, onEvent: moment }).finally(() => node.close())
} catch (error) {
  if (!hasCode(error, 'ERR_DISK_FULL')) throw error
  process.exitCode = 28
}
