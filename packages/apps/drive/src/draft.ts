import { ABSENT, exists, type NodeReader, type PathNode, setVersions, type Version } from './nodes.ts'
import { type Change, type Leaf, leafOf, type Metadata, metadataOf } from './operation.ts'
import { parentOf } from './paths.ts'

/** A new version: a leaf, or with none a directory's mark. */
export interface Put extends Metadata {
  readonly leaf?: Leaf | undefined
}

/** The drive as it will be after some edits, which are not written yet. */
export class Draft implements NodeReader {
  readonly #base: NodeReader
  /** By parent, then by path. */
  readonly #nodes = new Map<string, Map<string, PathNode>>()
  /** The stored versions of each path whose versions were changed. */
  readonly #original = new Map<string, readonly Version[]>()
  #made = 0

  constructor(base: NodeReader) {
    this.#base = base
  }

  async get(path: string): Promise<PathNode> {
    return this.#nodes.get(parentOf(path))?.get(path) ?? this.#base.get(path)
  }

  async *children(directory: string): AsyncGenerator<[string, PathNode]> {
    const changed = this.#nodes.get(directory) ?? new Map<string, PathNode>()
    for await (const child of this.#base.children(directory)) if (!changed.has(child[0])) yield child
    for (const child of changed) if (exists(child[1])) yield child
  }

  set(path: string, node: PathNode): void {
    const siblings = this.#nodes.get(parentOf(path)) ?? new Map<string, PathNode>()
    this.#nodes.set(parentOf(path), siblings.set(path, exists(node) ? node : ABSENT))
  }

  /** Drops the versions that `drop` picks, then adds new ones. The last one wins. */
  async edit(path: string, drop: (version: Version) => boolean, ...puts: Put[]): Promise<void> {
    const before = await this.get(path)
    if (!this.#original.has(path)) this.#original.set(path, before.versions)
    const added = puts.map((put): Version => {
      const order = `\uffff${String(this.#made++).padStart(12, '0')}`
      return { id: order, order, hash: '', author: '', ...(put.leaf && { leaf: leafOf(put.leaf) }), ...metadataOf(put) }
    })
    await setVersions(this, path, before, [...before.versions.filter((version) => !drop(version)), ...added])
  }

  /** What turns the stored state into this one. Removals come last, so that a replica never lacks a file that moves. */
  async changes(): Promise<Change[]> {
    const puts: Change[] = []
    const removals: Change[] = []
    for (const [path, original] of this.#original) {
      const { versions } = await this.get(path)
      for (const marks of [false, true]) {
        const only = (some: readonly Version[], others: readonly Version[]): Version[] =>
          some.filter(
            (version) => (version.leaf === undefined) === marks && !others.some(({ id }) => id === version.id),
          )
        const place = marks ? { path, directory: true as const } : { path }
        const replaces = only(original, versions).map(({ id }) => id)
        const added = only(versions, original).reverse()
        for (const [index, version] of added.entries())
          puts.push({
            ...place,
            put: version.leaf ?? true,
            ...metadataOf(version),
            replaces: index === 0 ? replaces : [],
          })
        if (added.length === 0 && replaces.length > 0) removals.push({ ...place, replaces })
      }
    }
    return [...puts, ...removals]
  }
}
