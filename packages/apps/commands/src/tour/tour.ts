import { mkdtempSync, realpathSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, relative, sep } from 'node:path'
import { HashloomError } from '@hashloom/interface'
import { importAndRecord, reopenAndCheck, type TourOptions } from './local.ts'
import type { Step } from './step.ts'

export async function* tour(given: string, options: TourOptions): AsyncGenerator<Step> {
  const stats = statSync(given, { throwIfNoEntry: false })
  if (stats === undefined) throw new HashloomError('ERR_NOT_FOUND', `there is no folder ${JSON.stringify(given)}`)
  if (!stats.isDirectory()) throw new HashloomError('ERR_INVALID', `${JSON.stringify(given)} is not a folder`)
  const folder = realpathSync(given)
  const home = realpathSync(mkdtempSync(join(tmpdir(), '.hashloom-tour-')))
  try {
    if (options.hidden && relative(folder, home).split(sep)[0] !== '..') {
      throw new HashloomError('ERR_INVALID', `${folder} holds the tour's own files; set TMPDIR to a folder outside it`)
    }
    const first = join(home, 'first')
    const recorded = yield* importAndRecord(folder, first, options)
    yield* reopenAndCheck(folder, first, recorded, options)
    const { shareWithSecondNode } = await import('./network.ts')
    yield* shareWithSecondNode(folder, [first, join(home, 'second')], recorded, options)
  } finally {
    rmSync(home, { recursive: true, force: true })
  }
}
