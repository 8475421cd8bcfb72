import { HashloomError } from '@hashloom/interface'
import type { PinningAccounts } from '@hashloom/pinning-server'
import type { CommandContext } from '../context.ts'
import { command, type Group, heading } from '../definition.ts'
import { parseSize } from '../size.ts'
import { formatSize, table } from '../text.ts'

async function accountsOf({ node }: CommandContext): Promise<PinningAccounts> {
  return (await import('@hashloom/pinning-server')).pinningAccounts((await node()).repository)
}

function limitOf(text: string | undefined, option: string): number | undefined {
  const limit = text === 'none' ? Number.POSITIVE_INFINITY : parseSize(text)
  if (limit === undefined || typeof limit === 'number') return limit
  throw new HashloomError('ERR_INVALID', `option "${option}" takes an amount or "none", not ${JSON.stringify(text)}`)
}

const name = { help: "The account's name" }

export const commands: Group = {
  pinning: heading(
    "Manage who may use this node's pinning service",
    "'hashloom daemon --pinning=ADDRESS' serves the Pinning Service API, for 'ipfs pin remote' and other clients.",
  ),

  'pinning set': command({
    summary: 'Make an account, or change its limits',
    args: { name },
    options: {
      quota: { type: 'string', help: 'How much it may pin, such as 10GB, or "none"' },
      'max-pins': { type: 'string', help: 'How many requests it may have, or "none"' },
    },
    async run(request) {
      const { quota, 'max-pins': maxPins } = request.options
      const limits = { quota: limitOf(quota, 'quota'), maxPins: limitOf(maxPins, 'max-pins') }
      await (await accountsOf(request)).set(request.args.name, limits)
    },
  }),

  'pinning ls': command({
    summary: 'List the accounts, with what they use and the ids of their tokens',
    run: async (request) => ({ Accounts: await (await accountsOf(request)).list() }),
    text: ({ Accounts }) =>
      table(
        Accounts.map(({ name, bytes, quota, pins, maxPins, tokens }) => [
          name,
          formatSize(bytes) + (quota === undefined ? '' : ` of ${formatSize(quota)}`),
          `${pins}${maxPins === undefined ? '' : ` of ${maxPins}`} pins`,
          tokens.join(' '),
        ]),
        { padding: 2 },
      ),
  }),

  'pinning rm': command({
    summary: 'Remove an account and its tokens',
    args: { name },
    options: { force: { type: 'boolean', alias: 'f', help: 'Also if it has pins, which go with it' } },
    run: async (request) => (await accountsOf(request)).remove(request.args.name, { force: request.options.force }),
  }),

  'pinning token': command({
    summary: 'Make a token for an account, and print it this once',
    args: { name },
    run: async (request) => (await accountsOf(request)).addToken(request.args.name),
    text: ({ token }) => `${token}\n`,
  }),

  'pinning revoke': command({
    summary: 'Withdraw a token',
    args: { id: { help: "Its id, from 'hashloom pinning ls'" } },
    run: async (request) => (await accountsOf(request)).removeToken(request.args.id),
  }),
}
