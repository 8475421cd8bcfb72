import { isUtf8 } from 'node:buffer'
import * as fs from 'node:fs'
import { sep } from 'node:path'
import { lstat, stampOf, withoutCtime } from './disk.ts'

// A path in a drive is text, so a name that is not UTF-8 cannot be pushed. Node would give it with U+FFFD in it.

export interface Names {
  readonly text: readonly string[]
  readonly refused: readonly Buffer[]
}

export function namesIn(directory: string): Names {
  const text = fs.readdirSync(directory)
  // Buffers cost more, so they are read only if a name may have been changed.
  if (!text.some((name) => name.includes('\ufffd'))) return { text, refused: [] }
  const all = fs.readdirSync(directory, 'buffer')
  return { text: all.filter((name) => isUtf8(name)).map(String), refused: all.filter((name) => !isUtf8(name)) }
}

/** A name as a shell's `$'…'` takes it. */
export function spell(name: Buffer): string {
  return name
    .toString('latin1')
    .replace(/[^ -~]|\\/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`)
}

/** The stamps, less their ctimes, of all that is at or below a refused name. They tell what was moved there. */
export function* stampsBelow(directory: string | Buffer, name: Buffer): Generator<string> {
  const place = Buffer.concat([Buffer.from(directory), Buffer.from(sep), name])
  try {
    const stats = lstat(place)
    if (stats?.isDirectory()) for (const inner of fs.readdirSync(place, 'buffer')) yield* stampsBelow(place, inner)
    else if (stats !== undefined) yield withoutCtime(stampOf(stats))
  } catch {
    // It cannot be read, and its name has been reported already.
  }
}
