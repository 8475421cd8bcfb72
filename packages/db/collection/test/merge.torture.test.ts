// The merge by itself, with no database around it, on patches of any shape.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { effort } from '#testing/effort.ts'
import { operationOf } from '../src/format.ts'
import { addIncrement, applyEdit, fold } from '../src/merge/apply.ts'
import { reduceEdits } from '../src/merge/reduce.ts'
import { valueOfRecord } from '../src/merge/resolve.ts'
import { emptyState } from '../src/merge/state.ts'
import { Schema } from '../src/schema.ts'
import { Draft } from '../src/writing/draft.ts'

const small = fc.nat(3)
const path = fc.array(fc.constantFrom('a', 'b'), { minLength: 1, maxLength: 3 })
const value = fc.oneof(small, fc.array(small, { maxLength: 3 }), fc.constantFrom({}, { a: 1 }, { a: { b: [1] }, b: 2 }))
const change = fc.oneof(
  fc.record({ do: fc.constant('set'), path, value }),
  fc.record({ do: fc.constantFrom('unset', 'unset', 'put', 'del'), path, value }),
  fc.record({ do: fc.constantFrom('add', 'remove'), path, value: small }),
  fc.record({ do: fc.constant('inc'), path, value: small }),
)

/** The edit that a writer who has these versions makes, or undefined if it is refused or changes nothing. */
function write(versions, writer: number, now: number, { do: kind, path, value }) {
  const by = String(writer).repeat(12)
  const draft = new Draft('k', versions.length > 0 ? fold('k', versions) : undefined, new Schema({}), by, now * 1000)
  try {
    if (kind === 'del') draft.del()
    else if (kind === 'put' || draft.shown().value === undefined) draft.put({ a: value })
    else draft.patch([kind === 'unset' ? { do: kind, path } : { do: kind, path, value }])
  } catch (error) {
    if (error.code !== 'ERR_INVALID') throw error
    return undefined
  }
  const edit = draft.edit()
  return edit && operationOf(by, [edit])
}

/** The same change to a plain object. */
function plainly(record, { do: kind, path, value }) {
  if (kind === 'del') return undefined
  if (kind === 'put' || record === undefined) return structuredClone({ a: value })
  const next = structuredClone(record)
  const name = path.at(-1)
  const parent = path.slice(0, -1).reduce((object, step) => (object[step] ??= {}), next)
  if (kind === 'set') parent[name] = structuredClone(value)
  else if (kind === 'unset') delete parent[name]
  else if (kind === 'inc') parent[name] = (parent[name] ?? 0) + value
  else if (kind === 'remove') parent[name] = parent[name].filter((item) => item !== value)
  else if (!parent[name]?.includes(value)) parent[name] = [...(parent[name] ?? []), value]
  return next
}

test('whatever has been merged, a write does what it would to a plain object, and all orders of arrival agree', () => {
  const turn = fc.record({ writer: fc.nat(2), from: fc.nat(5), now: fc.nat(40), change })
  fc.assert(
    fc.property(fc.array(turn, { minLength: 10, maxLength: 40 }), fc.boolean(), (turns, alone) => {
      const held = [[], [], []]
      const all = []
      for (const { writer, from, now, change } of turns) {
        const heard = alone ? all : (held[from] ?? [])
        const versions = [...new Set([...held[writer], ...heard])]
        held[writer] = versions
        const before = valueOfRecord(fold('k', versions))
        const operation = write(versions, writer, now, change)
        if (operation === undefined) continue
        all.push({ hash: `h${all.length}`, order: String(all.length).padStart(3), operation })
        versions.push(all.at(-1))
        expect(valueOfRecord(fold('k', versions))).toEqual(plainly(before, change))
      }
      const merged = fold('k', all)
      for (const versions of held) {
        const state = emptyState()
        for (const { hash, operation } of new Set([
          ...reduceEdits(versions.toSorted((a, b) => (a.order < b.order ? -1 : 1))),
          ...all.filter((one) => !versions.includes(one)),
        ])) {
          for (const increment of applyEdit(state, operation.value.by, operation.value.edits[0], hash))
            addIncrement(state, increment)
        }
        expect(state).toEqual(merged)
      }
    }),
    { numRuns: effort(60, 50_000) },
  )
})
