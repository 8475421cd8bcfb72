import { createIdentity } from '@hashloom/identity'
import { deviceKeys, formatCard } from '@hashloom/identity/card'
import { createNode } from '@hashloom/node'

// <directory> <name> <rounds>: in each round admits a guest to the database `team`, writes, and removes the guest again.
const [directory, name, rounds] = process.argv.slice(2)
const node = await createNode({ directory: directory!, durability: 'process' })
const db = await node.keyvalue('team', { access: 'members' })
for (let round = 0; round < Number(rounds); round++) {
  const guest = await db.members.add(formatCard((await deviceKeys(await createIdentity())).card))
  await db.put(`${name} ${round}`, round)
  await db.members.remove(guest)
}
console.log(db.address)
await node.close()
