import { Registry, TOPICS } from '@hashloom/commands/internal'
import { routeOf } from '@hashloom/rpc/internal'
import { expect, test } from 'vitest'
import { temporaryCli } from '#testing/cli.ts'
import { effort } from '#testing/effort.ts'

/** None is an address, so nothing is dialled. */
const WORDS = ['', '__proto__', '/ipfs/bafkqaaa/../\0\r\n', 'x'.repeat(20_000), '/', '-1'].slice(0, effort(3, 6))
const VALUES = {
  boolean: ['true'],
  integer: ['-2', '9007199254740991'],
  number: ['-1e308'],
  string: ['__proto__'],
  strings: [''],
}

function* queriesFor({ args = {}, options = {} }) {
  const count = Object.keys(args).length
  const words = (word) => Array.from({ length: count }, () => ['arg', word])
  for (const word of count === 0 ? [''] : WORDS) yield words(word)
  for (const [name, { type }] of Object.entries(options)) {
    for (const value of VALUES[type]) yield [...words('bafkqaaa'), [name, value]]
  }
}

test('every route answers nonsense with a value or a coded error, and the daemon lives', async () => {
  const daemon = await temporaryCli().daemon()
  const registry = new Registry(TOPICS)
  const faults = []
  let asked = 0

  async function ask(name, command, query) {
    const body = new FormData()
    body.append('file', new Blob([Uint8Array.of(0xff, 0, 0xa5)]), 'file')
    // A profile takes half a minute unless it is told otherwise.
    const brief = 'profile-time' in (command.options ?? {}) && query.at(-1)?.[0] !== 'profile-time'
    const parameters = [...query, ...(brief ? [['profile-time', '10ms']] : []), ['timeout', '30s']]
    const url = `${daemon.api}${routeOf(name, registry)}?${new URLSearchParams(parameters)}`
    const response = await fetch(url, { method: 'POST', body: command.files && body })
    asked++
    // A stream may be endless. An error in it that has no code is found in the log.
    if (response.ok) return response.body.cancel().catch(() => {})
    const { ErrorCode, Message } = await response.json()
    if (ErrorCode === undefined || ErrorCode === 'ERR_TIMEOUT')
      faults.push(`${name} ${query.at(-1)}: ${Message}`.slice(0, 200))
  }

  for (const [name, command] of await registry.all()) {
    if (!command.run || command.cliOnly || name === 'shutdown') continue
    for (const query of queriesFor(command)) await ask(name, command, query)
  }
  expect(asked).toBeGreaterThan(500)
  expect(await daemon.stop()).toBe(0)
  expect.soft(faults).toEqual([])
  expect(daemon.output().split('Daemon is ready\n')[1]).toBe('')
})
