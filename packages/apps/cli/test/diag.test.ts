import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'

const { unzipSync } = createRequire(new URL('../../commands/package.json', import.meta.url))('fflate')

test('diag lists requests without their secrets, describes the machine, and profiles the daemon', async () => {
  const cli = temporaryCli()
  const { api } = await cli.daemon()
  const post = (path: string) => fetch(`${api}/api/v0/${path}`, { method: 'POST' })
  const requests = async () => (await post('diag/cmds')).json()
  await (await post('config?arg=Gateway.RootRedirect&arg=/hush')).text()
  await (await post('cid/base32?arg=bafkqaaa')).text()
  expect(await requests()).toMatchObject([
    { ID: 0, Command: 'config', Args: [], Active: false },
    { ID: 1, Command: 'cid/base32', Args: ['bafkqaaa'], Active: false },
    { ID: 2, Command: 'diag/cmds', Active: true },
  ])
  expect(await cli.text('diag', 'cmds', '-v')).toMatch(/^1 +cid\/base32 +\[bafkqaaa\]/m)
  await (await post('diag/cmds/clear')).text()
  expect(await requests()).toMatchObject([{ Command: 'diag/cmds/clear' }, { Active: true }])
  await (await post('diag/cmds/set-time?arg=0s')).text()
  expect(await requests()).toHaveLength(1)
  expect(await (await post('diag/sys')).json()).toMatchObject({
    net: { online: true },
    runtime: { os: process.platform },
  })

  await cli.text('diag', 'profile', '--profile-time=100ms', '-o', 'p.zip')
  const files = unzipSync(readFileSync(join(cli.cwd, 'p.zip')))
  const read = (name: string) => JSON.parse(new TextDecoder().decode(files[name]))
  expect(Object.keys(files).sort()).toEqual(['allocs.heapprofile', 'cpu.cpuprofile', 'heap.json', 'version.json'])
  expect([read('cpu.cpuprofile').nodes[0], read('allocs.heapprofile').head]).toMatchObject(
    Array(2).fill({ callFrame: { functionName: '(root)' } }),
  )
  expect(await (await post('diag/profile?collectors=mutex')).text()).toContain("unknown collector 'mutex'")
})
