"""Until its last caller has moved to `Problems.collecting`."""

from keycomp.core.problems import Problems

without_floods = Problems.collecting
