import { Registry, TOPICS } from '@hashloom/commands'

export function cliRegistry(): Registry {
  return new Registry(TOPICS)
}
