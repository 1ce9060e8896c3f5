#!/usr/bin/env node
import '@joinery/cli/bin';
