// Puts the vectors in the package, with the notes on the formats that explain them.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs'

const at = (path) => new URL(path, import.meta.url)
rmSync(at('dist/vectors'), { recursive: true, force: true })
cpSync(at('../../../test-fixtures/README.md'), at('dist/vectors/README.md'))
cpSync(at('../../../docs/formats'), at('dist/vectors/formats'), { recursive: true })
for (const format of ['unixfs', 'orbitdb']) {
  cpSync(at(`../../../test-fixtures/${format}`), at(`dist/vectors/${format}`), { recursive: true })
  const readme = at(`dist/vectors/${format}/README.md`)
  writeFileSync(readme, readFileSync(readme, 'utf8').replaceAll('../../docs/formats/', '../formats/'))
}
