// These paths read one block after another into the same memory. Repeated blocks would show one that is shared.
import { hash } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { seededBytes } from '#testing/random.ts'

const LEAF = 262_144
const content = Buffer.concat(Array.from({ length: 160 }, (_, i) => seededBytes(LEAF, i % 4 === 3 ? i - 1 : i % 131)))
const digest = (bytes) => hash('sha256', bytes)

test.each([[[]], [['--raw-leaves', '--trickle']]])(
  'a file added with %j comes back whole by every way',
  async (flags) => {
    const [cli, other] = [temporaryCli(), temporaryCli()]
    writeFileSync(join(cli.cwd, 'file'), content)
    const cid = await cli.text('add', '-Q', ...flags, 'file')
    writeFileSync(join(other.cwd, 'file.car'), (await cli.run(['dag', 'export', cid])).stdout)
    await other.text('dag', 'import', 'file.car')
    expect(digest((await other.run(['cat', cid])).stdout)).toBe(digest(content))

    const { gateway } = await other.daemon()
    const starts = [0, 0, 1, LEAF - 1, 3 * LEAF, 100 * LEAF + 7]
    async function download(start) {
      const response = await fetch(`${gateway}/ipfs/${cid}`, { headers: { range: `bytes=${start}-` } })
      return digest(Buffer.from(await response.arrayBuffer()))
    }
    expect(await Promise.all(starts.map(download))).toEqual(starts.map((start) => digest(content.subarray(start))))
  },
)
