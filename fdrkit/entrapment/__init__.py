"""Which hits are entrapments, and which originals they pair with. Reading and auditing both use it."""
