import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { PresetOptions } from '@hashloom/libp2p'
import type { TestContext } from 'vitest'
import { bundleScript } from '../testing/script.ts'
import { type Conversation, conversation } from './conversation.ts'
import { createInternet, type Internet, type Site } from './internet.ts'

export interface Party {
  readonly id: string
  /** Gives one of the orders in party.ts, and resolves or rejects as that does. */
  ask(order: string, ...args: unknown[]): ReturnType<Conversation['ask']>
  kill(): Promise<unknown>
}

let script: Promise<string> | undefined

/** Starts a node at a site. Without a directory it is in memory. */
export async function startParty<Name extends string>(
  internet: Internet<Name>,
  site: Name,
  options: PresetOptions & { readonly directory?: string; readonly fetchTimeout?: number },
): Promise<Party> {
  script ??= bundleScript(new URL('party.ts', import.meta.url))
  const { hear, ask, kill } = conversation(
    internet.spawn(site, process.execPath, [await script, JSON.stringify(options)]),
  )
  return {
    id: (await hear()).id,
    async ask(...order) {
      const { value, error } = await ask(order)
      if (error !== undefined) throw Object.assign(new Error(), error)
      return value
    },
    kill,
  }
}

export interface Setting<Name extends string> {
  readonly internet: Internet<Name>
  /** An empty folder. */
  readonly home: string
  start(site: Name, options: Parameters<typeof startParty>[2]): Promise<Party>
}

/** An internet that lasts for one test. Tests that run side by side each have to be named by their context. */
export async function setUp<Name extends string>(
  context: TestContext,
  sites: Record<Name, Site>,
): Promise<Setting<Name>> {
  const internet = await createInternet(sites)
  const home = mkdtempSync(join(tmpdir(), 'hashloom-parties-'))
  context.onTestFinished(async () => {
    await internet.remove()
    rmSync(home, { recursive: true, force: true })
  })
  return { internet, home, start: (site, options) => startParty(internet, site, options) }
}
