import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'

test('dag put keeps or refuses what UTF-8 cannot hold, and dag get prints what was kept', async () => {
  const cli = temporaryCli()
  const input = '{"a":"\\ud83d"}'
  expect((await cli.run(['dag', 'put'], { input })).stderr).toContain('half a surrogate pair')
  expect((await cli.run(['dag', 'put'], { input: Buffer.from('"café"', 'latin1') })).stderr).toContain(
    'not valid UTF-8',
  )
  const { stdout } = await cli.run(['dag', 'put', '--store-codec=dag-json'], { input })
  expect(await cli.text('dag', 'get', String(stdout).trim())).toBe(input)
})
