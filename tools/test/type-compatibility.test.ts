import { expect, test } from 'vitest'
import { temporaryDirectory } from '#testing/temporary.ts'
import { typeBreaks } from '../release/type-compatibility.ts'

const BEFORE = `
interface Store { get(key: string | number): string; close?(): void }
interface Handle { readonly size: number }
interface OpenOptions { readonly mode?: 'a' | 'b' }
declare class Log<T> {
  #private;
  first(): T
}
declare function open(store: Store, options?: OpenOptions): Handle
export { type Handle, Log, type OpenOptions, type Store, open }
`

function breaksAfter(from, to) {
  const directory = temporaryDirectory()
  const entry = (text) => [{ specifier: '@hashloom/sample', text, directory }]
  expect(BEFORE).toContain(from)
  return typeBreaks(entry(BEFORE), entry(BEFORE.replace(from, to)), ['Handle'], directory).join('\n')
}

test.each([
  ['an optional member', 'close?(): void', 'close?(): void; flush?(): void'],
  ['a member of an interface that may grow', 'size: number', 'size: number; readonly name: string'],
  ['another value for an option', "'a' | 'b'", "'a' | 'b' | 'c'"],
  ['a method of a class', 'first(): T', 'first(): T; last(): T'],
])('adding %s is no break', (_, from, to) => {
  expect(breaksAfter(from, to)).toBe('')
})

test.each([
  ['a required member', 'close?(): void', 'close?(): void; flush(): void', "a user's own Store still fits"],
  ['a lost optional member', '; close?(): void', '', 'Store has all its members'],
  ['a method that takes less', 'key: string | number', 'key: string', 'Store gives all that it gave'],
  ['a result that may be missing', 'size: number', 'size: number | undefined', 'Handle gives all that it gave'],
  ['a lost value of an option', "'a' | 'b'", "'a'", "a user's own OpenOptions still fits"],
  ['a required argument', 'options?: OpenOptions', 'options: OpenOptions', 'open is used as before'],
  ['a lost method of a class', 'first(): T', '', 'Log has all its members'],
  ['a name that is not exported', ', open }', ' }', 'open is used as before'],
])('%s is a break', (_, from, to, claim) => {
  expect(breaksAfter(from, to)).toContain(`sample: it is not true that ${claim}`)
})
