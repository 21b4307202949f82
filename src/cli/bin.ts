#!/usr/bin/env node
import { runCommand } from './run-command';

// A model's module may hold a connection open, so the process is ended and not left to run dry.
void runCommand(process.argv.slice(2), process).then((code) => process.exit(code));
