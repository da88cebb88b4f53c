"""The guided flow that plain `speller` opens."""
