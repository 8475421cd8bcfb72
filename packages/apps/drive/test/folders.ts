import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import type { OpenOptions } from '@hashloom/database'
import { type FolderEvent, type FolderOptions, folderStatus, pullFolder, pushFolder } from '@hashloom/drive/node'
import { temporaryDirectory } from '#testing/temporary.ts'
import { heal, type Listing, type Replica, replicas } from './drives.ts'

const line = ({ direction, kind, path }: FolderEvent) => `${direction} ${kind} ${path}`

export function onDisk(root: string, inner = ''): Listing {
  const found: Listing = {}
  for (const entry of fs.readdirSync(root + inner, { withFileTypes: true })) {
    const path = `${inner}/${entry.name}`
    if (entry.isDirectory()) Object.assign(found, { [path]: null }, onDisk(root, path))
    else
      found[path] = entry.isSymbolicLink() ? `-> ${fs.readlinkSync(root + path)}` : fs.readFileSync(root + path, 'utf8')
  }
  return found
}

export function user(replica: Replica, root = join(temporaryDirectory(), 'folder')) {
  fs.mkdirSync(root, { recursive: true })
  const run = (sync: typeof pushFolder) => async (options?: Partial<FolderOptions>) => {
    const lines: string[] = []
    await sync(replica.drive, root, {
      repository: replica.repository,
      onEvent: (event) => lines.push(line(event)),
      ...options,
    })
    return lines
  }
  return {
    ...replica,
    root,
    push: run(pushFolder),
    pull: run(pullFolder),
    status: async () => (await folderStatus(replica.drive, root, { repository: replica.repository })).map(line),
    write(path: string, content: string | Uint8Array) {
      fs.mkdirSync(dirname(root + path), { recursive: true })
      fs.writeFileSync(root + path, content)
    },
    rm: (path: string) => fs.rmSync(root + path, { recursive: true }),
    /** With the names of conflicts' copies made plain. */
    files: () =>
      Object.fromEntries(
        Object.entries(onDisk(root)).map(([path, text]) => [path.replace(/ \(conflict \w{8}\)/, '~'), text]),
      ),
    copy: () => Object.keys(onDisk(root)).find((path) => path.includes('(conflict'))!,
  }
}

export type User = ReturnType<typeof user>

export async function users(files: Record<string, string> = {}, options?: OpenOptions): Promise<[User, User]> {
  const [a, b] = (await replicas(2, options)).map((replica) => user(replica)) as [User, User]
  for (const [path, text] of Object.entries(files)) a.write(path, text)
  await exchange(a, b)
  return [a, b]
}

export async function exchange(...all: User[]) {
  for (const each of all) await each.push()
  await heal(...all)
  for (const each of all) await each.pull()
}
