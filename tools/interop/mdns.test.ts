import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import { canMakeContainers, IN_OWN_NETWORK } from '#testing/containers.ts'
import { root } from '#testing/paths.ts'
import { debianProgram } from '../peers/debian.ts'
import { createKubo } from '../peers/kubo.ts'

test.runIf(canMakeContainers)(
  'with mDNS, two nodes find each other and Kubo, and one without stays alone',
  async () => {
    // Kubo is installed out here, where a registry can be reached.
    createKubo().remove()
    const script = ['--import=tsx', '--conditions=hashloom-source', join(root, 'tools/interop/mdns-script.ts')]
    const [program, ...args] = [...IN_OWN_NETWORK, process.execPath, ...script, debianProgram('ip', 'iproute2')]
    const { stdout } = await promisify(execFile)(program, args, { cwd: root, timeout: 50_000 })
    expect(JSON.parse(stdout)).toEqual([2, 2, 0])
  },
)
