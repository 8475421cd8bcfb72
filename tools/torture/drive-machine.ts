import { spawnSync } from 'node:child_process'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { walk } from '@hashloom/dag'
import { type FolderEvent, pullFolder, pushFolder } from '@hashloom/drive/node'
import { hasCode } from '@hashloom/interface'
import { createNode, type Drive, type HashloomNode } from '@hashloom/node'

export const VERBS: Record<'push' | 'pull', typeof pushFolder> = { push: pushFolder, pull: pullFolder }
export type Verb = keyof typeof VERBS

export async function openDrive(directory: string): Promise<{ node: HashloomNode; drive: Drive }> {
  const node = await createNode({ directory })
  return { node, drive: await node.drive('shared', { write: ['*'] }) }
}

/** A file's first line tells it from every other that a user wrote. */
const firstLine = (bytes: Buffer): string => bytes.toString('latin1').split('\n', 1)[0]!

/** A user's computer: a folder and a repository, each on a disk of its own. */
export class Machine {
  readonly disks: readonly [string, string]
  readonly folder: string
  readonly directory: string
  node!: HashloomNode
  drive!: Drive
  #exported: Uint8Array[] | undefined
  readonly #backup: string

  /** With `small`, each disk is a file system of a few megabytes, which takes the right to mount. */
  constructor(home: string, small: boolean) {
    this.disks = [join(home, 'files'), join(home, 'data')]
    this.folder = join(this.disks[0], 'folder')
    this.directory = join(this.disks[1], 'repository')
    this.#backup = join(home, 'backup')
    for (const disk of this.disks) {
      fs.mkdirSync(disk, { recursive: true })
      if (small && spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=48m', 'none', disk]).status !== 0)
        throw new Error(`cannot mount ${disk}`)
    }
    fs.mkdirSync(this.folder)
  }

  async open(): Promise<void> {
    Object.assign(this, await openDrive(this.directory))
  }

  /** Every path of the folder, with the first line of a file and null for a directory. */
  files(): Map<string, string | null> {
    const paths = fs.readdirSync(this.folder, { recursive: true, encoding: 'utf8' }).sort()
    const read = (place: string): string | null =>
      fs.statSync(place).isFile() ? firstLine(fs.readFileSync(place)) : null
    return new Map(paths.map((path) => [path, read(join(this.folder, path))]))
  }

  /** The first lines of all versions of these paths that can be read whole, with no peer. */
  async history(paths: Iterable<string>): Promise<Set<string>> {
    const found = new Set<string>()
    for (const path of paths) {
      for await (const version of this.drive.history(path)) {
        const chunks: Uint8Array[] = []
        try {
          if (version.type === 'file') for await (const chunk of this.drive.read(version)) chunks.push(chunk)
          found.add(firstLine(Buffer.concat(chunks)))
        } catch (error) {
          if (!hasCode(error, 'ERR_NOT_FOUND')) throw error
        }
      }
    }
    return found
  }

  async run(verb: Verb): Promise<FolderEvent[]> {
    const events: FolderEvent[] = []
    const { repository } = this.node
    await VERBS[verb](this.drive, this.folder, { repository, onEvent: (event) => events.push(event) })
    return events
  }

  /** Takes up to `count` blocks of the entries that `other` has, oldest first. */
  async takeEntries(other: Machine, count: number = Number.POSITIVE_INFINITY): Promise<void> {
    const blocks: Uint8Array[] = []
    for await (const { bytes } of other.drive.log.blocksSince(await this.drive.heads())) blocks.push(bytes)
    await this.drive.log.ingest(blocks.slice(0, count))
  }

  /** Takes the content of the current versions, as far as `other` has it. */
  async takeContent(other: Machine): Promise<void> {
    for await (const { versions } of this.drive.versions()) {
      try {
        for await (const { cid, bytes } of walk(
          other.node.repository.blocks,
          versions.flatMap(({ cid }) => cid ?? []),
        ))
          await this.node.repository.blocks.put(cid, bytes)
      } catch (error) {
        if (!hasCode(error, 'ERR_NOT_FOUND')) throw error
      }
    }
  }

  /** Drops the drive, collects its blocks, and makes it again: empty, or from its last export. */
  async drop(restore: boolean): Promise<void> {
    await this.drive.drop()
    await this.node.gc()
    if (restore && this.#exported) await this.node.databases.import(this.#exported)
    this.drive = await this.node.drive('shared', { write: ['*'] })
  }

  /** Exports the drive's entries, and copies the whole repository. */
  async backUp(): Promise<void> {
    this.#exported = []
    for await (const bytes of this.node.databases.export(this.drive.address, { links: false }))
      this.#exported.push(bytes.slice())
    await this.#copy(this.directory, this.#backup)
  }

  /** Puts the copy of the repository back, with what it remembered of the folder. */
  async restoreRepository(): Promise<void> {
    if (fs.existsSync(this.#backup)) await this.#copy(this.#backup, this.directory)
  }

  async #copy(from: string, to: string): Promise<void> {
    await this.node.close()
    fs.rmSync(to, { recursive: true, force: true })
    fs.cpSync(from, to, { recursive: true })
    await this.open()
  }
}
