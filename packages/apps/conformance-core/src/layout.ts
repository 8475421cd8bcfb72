import { type Layout, LIMITS } from '@hashloom/interface'
import { ok, same } from './assert.ts'
import { type Checks, register, type Setup, type TestFunction } from './suite.ts'

/** A link takes about 50 bytes, so a node with more would not fit in a block. */
const MAX_LINKS = 40_000
/** A terabyte, in chunks of the default size. */
const LEAVES = 2 ** 22

function childLevels(layout: Layout, level: number): number[] {
  const levels: number[] = []
  for (let child = layout.childLevel(level, 0); child !== undefined; child = layout.childLevel(level, levels.length)) {
    ok(
      Number.isInteger(child) && child >= 0 && child < level,
      `child ${levels.length} of level ${level} has level ${child}`,
    )
    ok(levels.push(child) <= MAX_LINKS, `a node of level ${level} is never full`)
  }
  ok(levels.length > 0, `a node of level ${level} has no first child`)
  return levels
}

/** The children of a full node of each level from 1, up to the level that holds a very large file. */
function shape(layout: Layout): number[][] {
  const nodes: number[][] = []
  for (const leaves = [1]; leaves.at(-1)! < LEAVES; ) {
    ok(leaves.length < LIMITS.dagDepth, `${LIMITS.dagDepth} levels hold only ${leaves.at(-1)} leaves`)
    nodes.push(childLevels(layout, leaves.length))
    leaves.push(nodes.at(-1)!.reduce((total, level) => total + leaves[level]!, 0))
  }
  return nodes
}

const checks: Checks<Layout> = {
  async 'it says how leaves are stored'({ leafType, wrapsSingleLeaf }) {
    ok(leafType === 'file' || leafType === 'raw', `leafType is ${leafType}`)
    same(typeof wrapsSingleLeaf, 'boolean', 'the type of wrapsSingleLeaf')
  },

  async 'children lie below their node, a node fits in a block, and a large file within the depth limit'(layout) {
    shape(layout)
  },

  async 'a full root becomes the first child of the next level, or keeps its children and takes more'(layout) {
    const nodes = shape(layout)
    for (const [index, higher] of nodes.slice(1).entries()) {
      const lower = nodes[index]!
      const kept = higher[0] === index + 1 ? [index + 1] : lower
      same(higher.slice(0, kept.length), kept, `the first children of level ${index + 2}`)
      ok(higher.length > kept.length, `level ${index + 2} holds no more than level ${index + 1}`)
    }
  },

  async 'an answer depends on the question alone'(layout) {
    for (const [index, levels] of [...shape(layout).entries()].reverse()) {
      const backwards = levels.map((_, child) => layout.childLevel(index + 1, levels.length - 1 - child))
      same(backwards.reverse(), levels, `the children of level ${index + 1}, asked for in reverse`)
    }
  },
}

/** Checks that a layout describes a tree that can grow, within the limits on blocks and depth. */
export function testLayout(test: TestFunction, setup: Setup<Layout>): void {
  register(test, 'layout', checks, setup)
}
