// node run-program.mjs <directory>: prints what program.mjs observes on OrbitDB, as its last line.
import { join } from 'node:path'
import * as orbit from '@orbitdb/core'
import SimpleEncryption from '@orbitdb/simple-encryption'
import { openNode } from './node.mjs'
import { observe } from './program.mjs'

const [first, second] = await Promise.all(['first', 'second'].map((id) => openNode(join(process.argv[2], id), id)))
await second.libp2p.dial(first.libp2p.getMultiaddrs()[0])
const cipher = await SimpleEncryption({ password: 'secret' })
console.log(JSON.stringify(await observe(first.orbitdb, second.orbitdb, { ...orbit, cipher })))
process.exit(0)
