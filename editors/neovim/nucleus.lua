-- For Neovim 0.11 or later. Copy this file to ~/.config/nvim/plugin/.
vim.filetype.add({ extension = { nuc = "nucleus" } })
vim.lsp.config("nucleus", { cmd = { "nucleus", "lsp" }, filetypes = { "nucleus" } })
vim.lsp.enable("nucleus")
vim.lsp.inlay_hint.enable()
