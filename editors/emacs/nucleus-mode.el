;;; nucleus-mode.el --- Nucleus, with its language server  -*- lexical-binding: t -*-

;;; Commentary:
;; Load this file from your init file.  It needs Eglot, which is part of Emacs 29 and later.

;;; Code:
(require 'eglot)

(define-derived-mode nucleus-mode prog-mode "Nucleus"
  "Major mode for Nucleus programs."
  (setq-local comment-start "$ " comment-end " $"))

(add-to-list 'auto-mode-alist '("\\.nuc\\'" . nucleus-mode))
(add-to-list 'eglot-server-programs '(nucleus-mode "nucleus" "lsp"))
(add-hook 'nucleus-mode-hook #'eglot-ensure)

(provide 'nucleus-mode)
;;; nucleus-mode.el ends here
