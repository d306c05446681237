/** The app's own texts. The plugin has the rest. The translations are machine-written. */
export const messages: Record<string, Record<string, string>> = {
  en: { 'email.taken': 'is already in use', 'password.differs': 'must match the password' },
  de: { 'email.taken': 'wird bereits verwendet', 'password.differs': 'muss mit dem Passwort übereinstimmen' },
  es: { 'email.taken': 'ya está en uso', 'password.differs': 'debe coincidir con la contraseña' },
  fr: { 'email.taken': 'est déjà utilisée', 'password.differs': 'doit correspondre au mot de passe' },
  ja: { 'email.taken': 'すでに使用されています', 'password.differs': 'パスワードと一致しません' },
  'pt-BR': { 'email.taken': 'já está em uso', 'password.differs': 'deve ser igual à senha' },
  ru: { 'email.taken': 'уже используется', 'password.differs': 'должен совпадать с паролем' },
  'zh-CN': { 'email.taken': '已被使用', 'password.differs': '必须与密码一致' }
}
