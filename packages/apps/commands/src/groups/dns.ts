import { HashloomError } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'

export const commands: Group = {
  dns: command({
    summary: 'Resolve a DNSLink',
    description: `No DNS server is asked until one is named:\n\n  hashloom config --json DNS.Resolvers '{".": "system"}'`,
    args: { 'domain-name': { help: 'The domain, without _dnslink', stdin: true } },
    options: { recursive: { type: 'boolean', alias: 'r', default: true, help: 'Follow names that point to names' } },
    network: 'optional',
    async run({ args: { 'domain-name': domain }, options: { recursive }, node, signal }) {
      if (!domain.includes('.')) throw new HashloomError('ERR_INVALID', `${JSON.stringify(domain)} is not a domain`)
      return { Path: (await (await node()).names.resolve(domain, { recursive, signal })).path }
    },
    text: ({ Path }) => `${Path}\n`,
  }),
}
