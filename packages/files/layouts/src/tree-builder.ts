import { HashloomError, type Layout, LIMITS } from '@hashloom/interface'

/** Builds one tree from its leaves, given in order. `T` is whatever stands for a leaf or a finished node. */
export interface TreeBuilder<T> {
  /**
   * Adds a leaf, which always fits, or a full subtree of a higher level. That fits only where the layout would start
   * one like it; elsewhere the result is false and nothing is added, so add its children.
   */
  add(item: T, level?: number): boolean
  /** The children of the root, which the caller joins, since only a root carries mode and mtime. */
  close(): T[]
}

interface OpenNode<T> {
  level: number
  children: T[]
}

/** Arranges items by `layout`. It holds one open node for each level, and calls `join` for each finished one. */
export function treeBuilder<T>(layout: Layout, join: (children: T[]) => T): TreeBuilder<T> {
  const root: OpenNode<T> = { level: 1, children: [] }
  const open = [root]

  function childLevel(level: number, index: number): number | undefined {
    const child = layout.childLevel(level, index)
    if (child === undefined ? index === 0 : !(child >= 0 && child < level)) {
      throw new HashloomError('ERR_INVALID', `the layout gives level ${child} to child ${index} of level ${level}`)
    }
    return child
  }

  function finishLast(): void {
    const { children } = open.pop()!
    open.at(-1)!.children.push(join(children))
  }

  function raiseRoot(): void {
    if (root.level === LIMITS.dagDepth) {
      throw new HashloomError('ERR_LIMIT', `the layout makes a file more than ${LIMITS.dagDepth} levels deep`)
    }
    if (childLevel(root.level + 1, 0) === root.level) root.children = [join(root.children)]
    root.level++
  }

  /** Closes full nodes until the last open one has room, and gives the level that it wants next. */
  function nextLevel(): number {
    for (;;) {
      const { level, children } = open.at(-1)!
      const next = childLevel(level, children.length)
      if (next !== undefined) return next
      if (open.length > 1) finishLast()
      else raiseRoot()
    }
  }

  return {
    add(item, level = 0) {
      let next = nextLevel()
      const depth = open.length
      for (; next > level; next = childLevel(next, 0)!) open.push({ level: next, children: [] })
      if (next === level) open.at(-1)!.children.push(item)
      else open.length = depth
      return next === level
    },
    close() {
      while (open.length > 1) finishLast()
      return root.children
    },
  }
}
