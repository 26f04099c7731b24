const ENTRY_FLAG = /^(--input-type|--eval|--print|-e|-p|-pe)(=|$)/;

/** This process's Node flags for a worker that runs the user's modules: loaders stay, flags about the entry script go. */
export function inheritableExecArgv(flags: readonly string[] = process.execArgv): string[] {
  const takesValue = (flag: string | undefined) => ENTRY_FLAG.test(flag ?? '') && !flag?.includes('=');
  return flags.filter((flag, index) => !ENTRY_FLAG.test(flag) && !(takesValue(flags[index - 1]) && flag[0] !== '-'));
}
