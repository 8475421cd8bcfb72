import { execFileSync } from 'node:child_process'
import { test } from 'vitest'
import { fixtureJson, fixturePath } from '#testing/paths.ts'
import { expectWholeSample } from '#testing/sample.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { FORMAT_VERSION } from '../../../storage/store-disk/src/format.ts'

const formats = Array.from({ length: FORMAT_VERSION }, (_, index) => index + 1)

test.each(formats)('a repository of format %i opens whole, and takes more', async (format) => {
  const directory = temporaryDirectory()
  execFileSync('tar', ['xzf', fixturePath('repositories', `format-${format}.tar.gz`), '-C', directory])
  const facts = fixtureJson('repositories', `format-${format}.json`)
  await expectWholeSample(directory, facts)
})
