import type { Profile } from '@hashloom/interface'
import type { FileLink } from '@hashloom/unixfs'
import type { BlockQueue } from './block-queue.ts'
import type { FileBuilder } from './file-builder.ts'
import { feed } from './import-file.ts'

/** Writes a run of zeros. All its whole leaves are one block, and so are its full nodes of each level. */
export async function writeZeros(
  count: number,
  builder: FileBuilder,
  queue: BlockQueue,
  profile: Profile,
): Promise<void> {
  const { chunker, layout } = profile
  const zeros = new Uint8Array(Math.min(count, 3 * chunker.maxSize))
  let left = count
  async function write(length: number): Promise<void> {
    left -= await feed(zeros.subarray(0, length), builder, queue)
  }
  if (count === zeros.length) return write(count)

  // After two chunks' worth, a chunk has ended and the open one holds only zeros.
  const length = chunker.cut(zeros, false)[0]!
  await write(2 * chunker.maxSize)
  await write((length - builder.uncut()) % length)

  const trees: FileLink[] = [await builder.make(zeros.subarray(0, length))]
  for (;;) {
    const children: FileLink[] = []
    for (let level = layout.childLevel(trees.length, 0); level !== undefined; ) {
      children.push(trees[level]!)
      level = layout.childLevel(trees.length, children.length)
    }
    const size = children.reduce((sum, child) => sum + child.size, 0)
    // A tree that is made is written, so it is made only where the run is long enough to be sure of a place for it.
    if (2 * size > left || size <= trees.at(-1)!.size) break
    trees.push(await builder.make(children))
  }
  while (left >= length) {
    const used = trees.findLast((tree, level) => tree.size <= left && builder.reuse(tree, level))!
    left -= used.size
    await queue.ready()
  }
  await write(left)
}
