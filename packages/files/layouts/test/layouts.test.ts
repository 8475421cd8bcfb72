import fc from 'fast-check'
import { expect, test } from 'vitest'
import { balanced, treeBuilder, trickle } from '../src/index.ts'

type Tree = number | Tree[]
const numbers = (count: number) => Array.from({ length: count }, (_, index) => index)

function build(layout, count: number): Tree[] {
  const builder = treeBuilder<Tree>(layout, (children) => children)
  for (const leaf of numbers(count)) builder.add(leaf)
  return builder.close()
}

function balancedModel(width: number, items: Tree[]): Tree[] {
  if (items.length <= width) return items
  const runs = numbers(Math.ceil(items.length / width)).map((run) => items.slice(run * width, (run + 1) * width))
  return balancedModel(width, runs)
}

function trickleModel(width: number, leaves: number[], depth = Infinity): Tree[] {
  const node: Tree[] = leaves.splice(0, width)
  for (let below = 1; below < depth && leaves.length > 0; below++) {
    for (let i = 0; i < 4 && leaves.length > 0; i++) node.push(trickleModel(width, leaves, below))
  }
  return node
}

test('balanced groups runs of leaves until one node is left', () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 6 }), fc.nat(300), (width, count) => {
      expect(build(balanced(width), count)).toEqual(balancedModel(width, numbers(count)))
    }),
  )
})

test('trickle takes leaves, then four subtrees of each depth', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 6 }), fc.nat(400), (width, count) => {
      expect(build(trickle(width), count)).toEqual(trickleModel(width, numbers(count)))
    }),
  )
})

test('a full subtree fits only where the layout would start one', () => {
  const builder = treeBuilder<Tree>(balanced(2), (children) => children)
  builder.add(0)
  expect(builder.add([1, 2], 1)).toBe(false)
  builder.add(1)
  expect(builder.add([2, 3], 1)).toBe(true)
  expect(builder.add([4, 5], 1)).toBe(true)
  expect(
    builder.add(
      [
        [6, 7],
        [8, 9],
      ],
      2,
    ),
  ).toBe(false)
  builder.add(6)
  expect(builder.close()).toEqual(balancedModel(2, numbers(7)))
})

test('a width that could never end is refused', () => {
  expect(() => balanced(1)).toThrow('at least 2')
  expect(() => trickle(0)).toThrow('at least 1')
})

test('a layout that breaks its rule gives an error, not an endless loop', () => {
  const base = balanced()
  expect(() => build({ ...base, childLevel: (level: number) => level }, 1)).toThrow('gives level 1')
  expect(() => build({ ...base, childLevel: () => undefined }, 1)).toThrow('gives level undefined')
  const chain = (level: number, index: number) => (index === 0 ? level - 1 : undefined)
  expect(() => build({ ...base, childLevel: chain }, 2)).toThrow('levels deep')
})
