import { existsSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root: string = fileURLToPath(new URL('../..', import.meta.url))

export function fixturePath(...parts: string[]): string {
  return join(root, 'test-fixtures', ...parts)
}

export function fixtureJson<T>(...parts: string[]): T {
  return JSON.parse(readFileSync(fixturePath(...parts), 'utf8'))
}

/** Other projects' test files are read where they lie, and are not part of this repository. */
export function publicPath(...parts: string[]): string {
  return resolve(root, process.env.HASHLOOM_PUBLIC_FIXTURES ?? '../shared/public', ...parts)
}

/** For `describe.skipIf`. In CI their absence is a failure, unless the variable says that there are `none`. */
export const withoutPublic: boolean =
  process.env.HASHLOOM_PUBLIC_FIXTURES === 'none' || (!process.env.CI && !existsSync(publicPath()))
