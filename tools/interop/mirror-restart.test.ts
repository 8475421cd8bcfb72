import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'

const patient = { timeout: 120_000 }
const text = (path) => existsSync(path) && readFileSync(path, 'utf8')

test('a mirror whose daemon restarts says that it is alone, finds the next daemon, and has it dial the peer', async () => {
  const [home, away] = [temporaryCli(), temporaryCli()]
  const [theirs, first] = await Promise.all([home.daemon(), away.daemon()])
  const address = await home.text('drive', 'create', 'team', '--write=*')
  mkdirSync(join(home.cwd, 'team'))
  let said = ''
  const mirror = away.spawn(['drive', 'mirror', 'here', `--drive=${address}`, `--peer=${theirs.address}`])
  mirror.stderr.on('data', (chunk) => {
    said += chunk
  })
  await expect.poll(() => said, patient).toMatch(/Mirroring/)

  expect(await first.stop()).toBe(0)
  await expect.poll(() => said, patient).toMatch(/No peer: the daemon has stopped/)
  writeFileSync(join(away.cwd, 'here/from-away'), 'away')
  writeFileSync(join(home.cwd, 'team/from-home'), 'home')
  await home.text('drive', 'push', 'team', '--drive=team')

  // It has other ports, and knows of no peer.
  await away.daemon()
  await expect.poll(() => text(join(away.cwd, 'here/from-home')), patient).toBe('home')
  await home.text('drive', 'pull', 'team')
  expect(text(join(home.cwd, 'team/from-away'))).toBe('away')
  await expect.poll(() => said, patient).toMatch(/A peer is there again/)

  await theirs.stop()
  await expect.poll(() => said, patient).toMatch(/No peer: no peer is connected/)
  expect(mirror.exitCode).toBe(null)
}, 400_000)
