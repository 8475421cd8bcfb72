import { type Config, type ConfigTree, configOver, overDefaults } from './config.ts'
import { defaultConfig } from './defaults.ts'

/** A configuration that lasts as long as the process. */
export function memoryConfig(initial: ConfigTree = {}): Config {
  let stored = structuredClone(initial)
  const read = (): ConfigTree => overDefaults(defaultConfig(), structuredClone(stored))
  return configOver({
    read,
    async update(change) {
      const tree = read()
      stored = structuredClone(change(tree) ?? tree)
    },
  })
}
