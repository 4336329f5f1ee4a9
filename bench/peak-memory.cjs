// Loaded ahead of the command, it writes the peak memory in kB to file descriptor 3 at the end.
// Linux lets maxRSS start from the size of the parent, so its own account is read where there is one.
process.on('exit', () => {
  const { existsSync, readFileSync, writeSync } = process.getBuiltinModule('fs');
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  writeSync(3, `${/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS}\n`);
});
