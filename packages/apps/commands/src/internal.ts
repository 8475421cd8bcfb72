export { Activity } from './activity.ts'
export { bindArguments, takesLines, withLines } from './arguments.ts'
export { type Config, type ConfigTree, setValueAt } from './config/config.ts'
export { fileConfig } from './config/file.ts'
export { memoryConfig } from './config/memory.ts'
export type { CommandContext, Environment, OutputDescription, Progress, Terminal } from './context.ts'
export {
  type Arguments,
  type Command,
  command,
  type Group,
  type OptionDefinition,
  type OptionDefinitions,
  type Options,
  type Request,
  type Topic,
} from './definition.ts'
export { parseDuration } from './duration.ts'
export { type EnvironmentOptions, type OpenEnvironment, openEnvironment } from './environment.ts'
export { type Call, execute, openRequest, type Result } from './execute.ts'
export { fullDisk, makeFolder } from './folder.ts'
export { contentOf, type InputEntry, readBytes, readLines } from './input.ts'
export { Log } from './log.ts'
export { nodeEnvironment } from './node-environment.ts'
export { completeOptions, flagOf, GLOBAL_OPTIONS, namesOf, OptionReader } from './options.ts'
export { Registry } from './registry.ts'
export { gatewayListener, pinningListener, runDrives, startMounts, startServices } from './services.ts'
export { enforcedMax, storageMax } from './setup/repository.ts'
export { escapeControls, formatSize, outputOf } from './text.ts'
export { TOPICS } from './topics.ts'
export { VERSION } from './version.ts'
