import { createNode } from '@hashloom/node'

// Moves money between the accounts of the collection `bank`, and prints the sums that its transactions saw.
const [directory, name, count] = process.argv.slice(2) as [string, string, string]
const node = await createNode({ directory, durability: 'process' })
const bank = await node.collection<{ _id: string; balance: number; [teller: string]: unknown }>('bank')
const accounts = [...'abcde']
const sums = new Set<number>()

// All four start together, however long each took to load.
await bank.patch('tally', { inc: { ready: 1 } })
while ((await bank.get('tally'))!.ready !== 4) await new Promise((resolve) => setTimeout(resolve, 5))

for (let n = 0; n < Number(count); n++) {
  const from = (n + Number(name)) % 5
  const to = (from + 1 + (n % 4)) % 5
  await bank.transact(async (tx) => {
    const balances: number[] = []
    for (const account of accounts) balances.push((await tx.get(account))!.balance)
    sums.add(balances.reduce((sum, balance) => sum + balance))
    // Written as plain values, so that only serialisable transactions keep the sum.
    const amount = Math.min(balances[from]!, 1 + ((n * 7) % 60))
    tx.patch(accounts[from]!, { set: { balance: balances[from]! - amount } })
    tx.patch(accounts[to]!, { set: { balance: balances[to]! + amount } })
    tx.patch('tally', { inc: { transfers: 1 } })
  })
}
await node.close()
console.log(JSON.stringify([...sums]))
