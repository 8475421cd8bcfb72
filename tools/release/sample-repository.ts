// node --import tsx tools/release/sample-repository.ts <format>: saves a repository that holds some of everything.
// Run it once for each new format. The old samples are what later versions are tested on, so they are never remade.
import { execFileSync } from 'node:child_process'
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fixturePath } from '../testing/paths.ts'
import { bundleScript } from '../testing/script.ts'

const archive = fixturePath('repositories', `format-${Number(process.argv[2])}.tar.gz`)
if (existsSync(archive)) throw new Error(`${archive} exists`)
const directory = mkdtempSync(join(tmpdir(), 'hashloom-sample-'))

const facts = execFileSync(process.execPath, [
  await bundleScript(new URL('write-sample.ts', import.meta.url)),
  directory,
])
execFileSync('tar', ['czf', archive, '--exclude=*-lock', '--owner=0', '--group=0', '-C', directory, '.'])
writeFileSync(archive.replace('.tar.gz', '.json'), facts)
rmSync(directory, { recursive: true })
