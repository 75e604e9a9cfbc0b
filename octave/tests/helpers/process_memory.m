function mebibytes = process_memory(name)
  % An entry of Linux's /proc/self/status: 'VmRSS' is resident now, and 'VmHWM' at its peak.
  entry = regexp(fileread('/proc/self/status'), [name, ':\s*(\d+)'], 'tokens', 'once');
  mebibytes = str2double(entry{1}) / 1024;
end
