;;; matita-mode.el --- Matita files, checked by Temperino  -*- lexical-binding: t; -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1") (eglot "1.9"))
;; Keywords: languages

;;; Commentary:

;; Highlighting, a goal window that follows point, and TeX names for symbols.
;; All the rest comes from the server, through Eglot:
;;
;;   (require 'matita-mode)
;;   (add-hook 'matita-mode-hook #'eglot-ensure)

;;; Code:

(require 'eglot)
(require 'xref)

(defgroup matita nil
  "Matita files, checked by Temperino."
  :group 'languages)

(defcustom matita-server-command '("temperino" "serve")
  "The language server and its arguments."
  :type '(repeat string)
  :risky t)

(defcustom matita-open-goals t
  "Whether the goal window opens when the server takes charge of a file."
  :type 'boolean)

(defcustom matita-unicode-input t
  "Whether a TeX name such as \\forall turns into its symbol as you type."
  :type 'boolean)

;;;; Highlighting

(defconst matita-mode-syntax-table
  (let ((table (make-syntax-table prog-mode-syntax-table)))
    (modify-syntax-entry ?\( "()1n" table)
    (modify-syntax-entry ?\) ")(4n" table)
    (modify-syntax-entry ?* ". 23n" table)
    (modify-syntax-entry ?' "_" table)
    ;; Names are ASCII, so λx is two tokens; and a backslash escapes nothing.
    (modify-syntax-entry '(#x80 . #x2fff) "." table)
    (mapc (lambda (char) (modify-syntax-entry char "." table)) "\\$%&+-/<=>|")
    table))

(defun matita--words (&rest words)
  "A regexp for any of WORDS, each a whole symbol or phrase."
  (regexp-opt words 'symbols))

(defconst matita--font-lock-keywords
  (let ((name "\\s-+\\([a-zA-Z][a-zA-Z0-9_]*['?`]*\\)"))
    `((,(concat (matita--words "definition" "theorem" "lemma" "corollary" "fact" "example" "axiom"
                               "let rec" "let corec")
                name)
       (1 font-lock-keyword-face) (2 font-lock-function-name-face))
      (,(concat (matita--words "inductive" "coinductive" "record") name)
       (1 font-lock-keyword-face) (2 font-lock-type-face))
      (,(matita--words
         "applyS" "assumption" "cases" "change" "cut" "destruct" "elim" "focus" "generalize" "inversion"
         "lapply" "letin" "nodelta" "normalize" "repeat" "skip" "try" "unfocus" "whd" "assume" "suppose"
         "we need to prove" "we proceed by induction" "we proceed by cases" "we proved" "we have" "we know"
         "to prove" "that is equivalent to" "the thesis becomes" "by" "by induction hypothesis" "such that"
         "case" "conclude" "obtain" "using" "using once" "done")
       . font-lock-builtin-face)
      (,(matita--words
         "rec" "corec" "implied" "include" "alias" "coercion" "nocomposites" "unification hint"
         "universe constraint" "notation" "left associative" "right associative" "non associative"
         "precedence" "for" "interpretation" "inverter" "discriminator" "check" "qed" "defined"
         "let" "in" "match" "return" "with" "and" "as" "on" "to")
       . font-lock-keyword-face)
      (,(matita--words "Prop" "Type" "CProp") . font-lock-type-face)
      ("[λ∀Π∃]" . font-lock-keyword-face)
      ("[@#%]\\|/[0-9]*/" . font-lock-builtin-face)
      ("[?…]\\|\\_<'[a-zA-Z][a-zA-Z0-9_]*\\|\\_<[0-9]+\\_>" . font-lock-constant-face))))

;;;; The server

(defclass matita-server (eglot-lsp-server)
  ((symbols :initform nil :accessor matita--symbols :documentation "A plist from TeX names to symbols."))
  :documentation "Temperino's language server.")

(defun matita--contact (&rest _)
  "Tell Eglot how to start the server, or the user how to install it."
  (unless (executable-find (car matita-server-command) t)
    (user-error "%s was not found: run `pipx install .' in Temperino's source folder"
                (car matita-server-command)))
  (cons 'matita-server matita-server-command))

(add-to-list 'eglot-server-programs '(matita-mode . matita--contact))

(defun matita--project (folder)
  "For Eglot, the development above FOLDER: one server then sees all its files."
  (when-let* (((bound-and-true-p eglot-lsp-context))
              (top (locate-dominating-file
                    folder (lambda (each) (file-regular-p (expand-file-name "root" each))))))
    (cons 'transient (expand-file-name top))))

(cl-defmethod eglot-handle-notification
  ((_server matita-server) (_method (eql temperino/fileProgress)) &key processing &allow-other-keys)
  "Look at the goals again once nothing is left in PROCESSING."
  (when (seq-empty-p processing)
    (matita--schedule-goals)))

(defun matita--managed ()
  "Follow this buffer for as long as Eglot manages it."
  (if (not (eglot-managed-p))
      (remove-hook 'post-command-hook #'matita--schedule-goals t)
    (add-hook 'post-command-hook #'matita--schedule-goals nil t)
    ;; Older Eglots show one thing only, and a function's signature would hide the error in its argument.
    (setq-local eldoc-documentation-strategy #'eldoc-documentation-compose)
    (let ((server (eglot-current-server)))
      (unless (matita--symbols server)
        (jsonrpc-async-request server :temperino/texNames (make-hash-table)
                               :timeout nil
                               :success-fn (lambda (names) (setf (matita--symbols server) names)))))
    (when matita-open-goals
      (matita--open-goals))))

;;;; The goal window

(defconst matita--goals-buffer "*Matita goals*")
(defvar matita--goals-timer nil)

(define-derived-mode matita-output-mode special-mode "Matita output"
  "Shows goals and terms."
  :syntax-table matita-mode-syntax-table
  (setq font-lock-defaults '(matita--font-lock-keywords)))

(defun matita--output (name &optional text)
  "The output buffer called NAME, holding TEXT if that is given."
  (with-current-buffer (get-buffer-create name)
    (unless (derived-mode-p 'matita-output-mode)
      (matita-output-mode))
    (when (and text (not (equal text (buffer-string))))
      (let ((inhibit-read-only t))
        (erase-buffer)
        (save-excursion (insert text))))
    (current-buffer)))

(defun matita--show-goals (text stale)
  "Show TEXT, or keep the last goals if it is nil, and say whether they are STALE."
  (with-current-buffer (matita--output matita--goals-buffer text)
    (setq header-line-format (if stale "Goals (checking…)" "Goals"))))

(defun matita--schedule-goals (&optional delay)
  "Ask for the goals after DELAY seconds, so that a held key makes one request."
  (when matita--goals-timer
    (cancel-timer matita--goals-timer))
  (setq matita--goals-timer (run-with-timer (or delay 0.05) nil #'matita--refresh-goals)))

(defun matita--refresh-goals ()
  "Show the goals at point in the selected window."
  (with-current-buffer (window-buffer)
    (when (and (derived-mode-p 'matita-mode) (eglot-managed-p) (get-buffer-window matita--goals-buffer t))
      (eglot--signal-textDocument/didChange) ; Eglot holds edits back until Emacs is idle
      (let* ((asked matita--goals-timer)
             (latest-p (lambda () (eq asked matita--goals-timer))))
        (jsonrpc-async-request
         (eglot-current-server) :temperino/goals (eglot--TextDocumentPositionParams)
         :timeout nil
         :success-fn (lambda (found)
                       (when (funcall latest-p)
                         (matita--receive-goals found)))
         :error-fn (lambda (failure)
                     (when (funcall latest-p)
                       (matita--show-goals (plist-get failure :message) nil))))))))

(defun matita--receive-goals (found)
  "Show the server's answer FOUND, and ask again if it is out of date."
  (if (eq (plist-get found :stale) :json-false)
      (matita--show-goals (plist-get found :rendered) nil)
    (matita--show-goals (unless (seq-empty-p (plist-get found :goals)) (plist-get found :rendered)) t)
    (matita--schedule-goals 0.25)))

(defun matita--open-goals ()
  "Open the goal window, beside the text if there is room."
  (display-buffer (matita--output matita--goals-buffer)
                  `(display-buffer-in-side-window
                    (side . ,(if (>= (frame-width) 120) 'right 'bottom))
                    (window-width . 0.33) (window-height . 0.33)))
  (matita--schedule-goals))

(defun matita-toggle-goals ()
  "Show or hide the goal window."
  (interactive)
  (if (get-buffer-window matita--goals-buffer)
      (delete-windows-on matita--goals-buffer)
    (matita--open-goals)))

;;;; Questions to the server

(defun matita--execute (command &rest argument)
  "The result of the server's COMMAND, given this file and the plist ARGUMENT."
  (let ((server (or (eglot-current-server) (user-error "The server is not running: try M-x eglot"))))
    (eglot--signal-textDocument/didChange)
    (condition-case failure
        (jsonrpc-request server :workspace/executeCommand
                         (list :command command
                               :arguments (vector (append (eglot--TextDocumentIdentifier) argument)))
                         :timeout nil)
      (jsonrpc-error (user-error "%s" (alist-get 'jsonrpc-error-message (cddr failure)))))))

(defun matita--show-about-region (command)
  "Show what the server's COMMAND says of the region, or else of the term at point."
  (let* ((start (eglot--pos-to-lsp-position (if (use-region-p) (region-beginning) (point))))
         (end (eglot--pos-to-lsp-position (if (use-region-p) (region-end) (point))))
         (text (plist-get (matita--execute command :range (list :start start :end end)) :text)))
    (display-buffer (matita--output "*Matita*" text) '(display-buffer-below-selected (window-height . 0.25)))))

(defun matita-show-type ()
  "Show the type of the region, or of the term at point."
  (interactive)
  (matita--show-about-region "temperino.showType"))

(defun matita-show-normal-form ()
  "Show the normal form of the region, or of the term at point."
  (interactive)
  (matita--show-about-region "temperino.showNormalForm"))

(defun matita--lemma-xref (lemma)
  "The cross reference to LEMMA, one of the server's results."
  (let* ((location (plist-get lemma :location))
         (start (plist-get (plist-get location :range) :start))
         (to-path (if (fboundp 'eglot-uri-to-path) 'eglot-uri-to-path 'eglot--uri-to-path))
         (type (replace-regexp-in-string "[ \n]+" " " (plist-get lemma :type))))
    (xref-make (format "%s : %s" (plist-get lemma :name) type)
               (if location
                   (xref-make-file-location (funcall to-path (plist-get location :uri))
                                            (1+ (plist-get start :line)) (plist-get start :character))
                 (xref-make-bogus-location "This lemma has no source")))))

(defun matita-find-lemmas (pattern)
  "List the lemmas whose statement has the shape PATTERN, where ? is any term."
  (interactive "sShape of the statement (? for any term): ")
  (let* ((lemmas (matita--execute "temperino.findLemmas"
                                  :position (eglot--pos-to-lsp-position) :pattern pattern))
         (xrefs (or (mapcar #'matita--lemma-xref lemmas)
                    (user-error "No lemma in scope has a statement of that shape"))))
    (funcall xref-show-xrefs-function (lambda () xrefs) `((window . ,(selected-window))))))

;;;; Unicode input

(defun matita--replace-tex-name ()
  "Replace the TeX name that the character just typed has ended."
  (when (and matita-unicode-input (eglot-managed-p))
    (save-excursion
      (when-let* (((looking-back "\\(\\\\\\([a-zA-Z][a-zA-Z0-9]*\\)\\)[^a-zA-Z0-9]" (line-beginning-position 0)))
                  (key (intern-soft (concat ":" (match-string 2))))
                  (symbol (plist-get (matita--symbols (eglot-current-server)) key)))
        (replace-match symbol t t nil 1)))))

;;;; The mode

(defvar matita-mode-map
  (let ((map (make-sparse-keymap)))
    (define-key map (kbd "C-c C-p") #'matita-toggle-goals)
    (define-key map (kbd "C-c C-t") #'matita-show-type)
    (define-key map (kbd "C-c C-n") #'matita-show-normal-form)
    (define-key map (kbd "C-c C-s") #'matita-find-lemmas)
    map))

;;;###autoload
(define-derived-mode matita-mode prog-mode "Matita"
  "Major mode for Matita files.

\\{matita-mode-map}"
  (setq font-lock-defaults '(matita--font-lock-keywords))
  (setq-local comment-start "(* " comment-end " *)" comment-start-skip "(\\*+\\s-*" comment-quote-nested nil)
  (setq indent-tabs-mode nil)
  (add-hook 'project-find-functions #'matita--project nil t)
  (add-hook 'eglot-managed-mode-hook #'matita--managed nil t)
  ;; Early, before indentation or a closing bracket is added.
  (add-hook 'post-self-insert-hook #'matita--replace-tex-name -90 t))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.ma\\'" . matita-mode))

(provide 'matita-mode)
;;; matita-mode.el ends here
